"""What a reader finds in its input, before names are looked up. Declarations come in any order."""

from typing import NamedTuple

from pepperdb.chemistry.model import Model
from pepperdb.formats.readers.lines import Line


class Amount(NamedTuple):
    """A concentration in molar, if there is one."""

    concentration: float | None = None
    constant: bool = False


class DomainLine(NamedTuple):
    """A domain, with the sequence of its unstarred polarity.

    `words` is how a sequence was written, if no length beside it shows that it is one.
    """

    line: Line
    name: str
    length: int
    sequence: str | None = None
    words: tuple[str, ...] = ()


class CompositeLine(NamedTuple):
    """A strand or a composite domain. `start` is the column at which its parts begin."""

    line: Line
    start: int
    name: str
    parts: list[str]
    strand: bool
    length: int = 0


class EqualLine(NamedTuple):
    """Domains or composites that are one sequence."""

    line: Line
    names: list[str]


class KernelLine(NamedTuple):
    """A complex as balanced kernel tokens. `start` is the column at which they begin."""

    line: Line
    start: int
    name: str
    tokens: list[str]
    amount: Amount


class StructureLine(NamedTuple):
    """A complex as strands, and for each its dots and brackets, by domain or by nucleotide.

    The strands are on `line` from column `start`, and the marks on `marks_line` from `marks_start`.
    `constraint` tells that it has the sequence compilers' tag, as in `structure [1nt]`.
    """

    line: Line
    start: int
    name: str
    strands: list[str]
    marks_line: Line
    marks_start: int
    marks: list[str]
    amount: Amount
    constraint: bool = False


class ReactionLine(NamedTuple):
    """A given reaction between named complexes, in molar and seconds."""

    line: Line
    start: int
    type: str
    reactants: list[str]
    products: list[str]
    rate: float


class PassedOver(NamedTuple):
    """A reaction that is not used. The reason is "condensed", a design "target", or "no rate"."""

    line: Line
    reason: str


class Origin(NamedTuple):
    """The model under which an export was written. Peppercorn does not record its options."""

    line: Line
    model: Model
    options_known: bool = True


class Declarations:
    """Everything that the sources declare.

    `passed_over` holds each reaction that is not used, with the reason.
    `broken` holds names whose declaration was reported as a mistake, so that their uses are not.
    """

    def __init__(self) -> None:
        self.domains: list[DomainLine] = []
        self.composites: list[CompositeLine] = []
        self.equals: list[EqualLine] = []
        self.complexes: list[KernelLine | StructureLine] = []
        self.reactions: list[ReactionLine] = []
        self.passed_over: list[PassedOver] = []
        self.origins: list[Origin] = []
        self.broken: set[str] = set()
