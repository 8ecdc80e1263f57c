"""The small immutable objects that describe a network. Units are molar and seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pepperdb.chemistry.kernel import strand_count
from pepperdb.chemistry.model import Model

Kind = Literal["initial", "resting", "transient"]
State = Literal["complete", "size-limited", "guided", "paused"]

# What qualifies a statement that something was not found.
SO_FAR: Mapping[State, str] = {
    "complete": "",
    "size-limited": " within the size limit",
    "guided": " within the time that the project was guided for",
    "paused": " so far",
}


class _Pictured:
    """Shows as a picture in Jupyter."""

    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        from pepperdb.pictures.drawing import notebook_svg

        assert isinstance(self, Complex | RestingSet | Reaction)
        return notebook_svg(self)


@dataclass(frozen=True, slots=True)
class Complex(_Pictured):
    """A complex as one project knows it.

    `named` tells a name from the input from one made of the hash. `lengths` gives the length of
    each of the project's domains, by unstarred name.
    """

    name: str
    kernel: str
    hash: str
    resting: bool
    initial: bool = False
    named: bool = False
    concentration: float | None = None
    constant: bool = False
    lengths: Mapping[str, int] = field(default_factory=dict, repr=False, compare=False)

    @property
    def size(self) -> int:
        """The number of strands."""
        return strand_count(self.kernel)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class Member:
    """A complex of a resting set, and the share of time that the set spends in it."""

    complex: Complex
    share: float

    @property
    def name(self) -> str:
        """The name of the complex."""
        return self.complex.name


@dataclass(frozen=True, slots=True)
class RestingSet(_Pictured):
    """An SCC that no fast reaction leaves. It bears the name of its first member."""

    name: str
    hash: str
    members: tuple[Member, ...]

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class Reaction(_Pictured):
    """A detailed reaction between complexes, or a `condensed` one between resting sets.

    Each side is sorted by name. `complexes` holds the complex behind each name, reactants first.
    `leak` marks a leak, and a condensed reaction that only leaks bring about.
    """

    type: str
    reactants: tuple[str, ...]
    products: tuple[str, ...]
    rate: float
    fast: bool = False
    complexes: tuple[Complex, ...] = field(default=(), repr=False, compare=False)
    leak: bool = False

    @property
    def unit(self) -> str:
        """The unit of `rate`."""
        return "/M" * (len(self.reactants) - 1) + "/s"

    def __str__(self) -> str:
        return f"{' + '.join(self.reactants)} -> {' + '.join(self.products)}"


@dataclass(frozen=True, slots=True)
class Fate:
    """A multiset of resting sets that fast reactions can lead to.

    `complexes` holds the complex behind each name.
    """

    resting_sets: tuple[str, ...]
    probability: float
    complexes: tuple[Complex, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Run:
    """One entry of a project's log.

    `expanded` counts the complexes whose moves were computed, and `reused` those that joined the
    project with their moves already known. `outcome` is a state, the reason for a pause, or
    `unfinished` for a run that is still going or was killed. `changes` says how the input differed
    from the project's earlier one.
    """

    number: int
    started: str
    version: str
    command: str
    flags: str
    outcome: str
    expanded: int
    reused: int
    seconds: float
    changes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Status:
    """How far a project is, and under what model and limits.

    `frontier` counts the complexes that are reached but not yet classified, and `running` tells
    whether a process is enumerating the project now.

    A guided project holds what matters within `duration` seconds, to within `tolerance`. `left_out`
    is the largest share of any strand's amount that the other reactions could have taken.
    `auto_k_fast` tells whether the model's `k_fast` was chosen from the concentrations.

    `given` counts the reactions of the input that are part of the model, `replaced` those of them
    that override an enumerated rate, and `passed_over` those that were not taken. The last two are
    None for a project from format 0001, until its input is read again.
    """

    project: str
    state: State
    model: Model
    max_complex_size: int
    max_complex_count: int
    max_reaction_count: int
    complexes: int
    reactions: int
    resting_sets: int
    condensed_reactions: int
    frontier: int
    last_run: Run
    running: bool = False
    duration: float | None = None
    tolerance: float | None = None
    left_out: float | None = None
    auto_k_fast: bool = False
    given: int = 0
    replaced: int | None = 0
    passed_over: int | None = 0
