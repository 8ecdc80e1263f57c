"""The small immutable objects that answer questions. Units are molar and seconds."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from pepperdb.chemistry.model import Model
from pepperdb.network.records import Complex, Fate, Reaction, RestingSet, State

_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Found(Generic[_T]):
    """A complex, resting set, reaction or fate, and the projects that hold it.

    The record bears the names of one of those projects.
    """

    record: _T
    projects: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Source:
    """A complex that reaches a resting set in `steps` slow reactions, in these projects.

    `probability` is that of getting there by fast reactions, where `steps` is 0, and else None.
    `via` is the next condensed reaction on the way, or None where `steps` is 0.
    """

    complex: Complex
    steps: int
    probability: float | None
    projects: tuple[str, ...]
    via: Reaction | None = None

    @property
    def name(self) -> str:
        """The name of the complex."""
        return self.complex.name

    @property
    def kernel(self) -> str:
        """The kernel string of the complex."""
        return self.complex.kernel


class SourceColumns(NamedTuple):
    """Consecutive sources as a list for each field, which is far cheaper than an object each."""

    names: list[str]
    kernels: list[str]
    hashes: list[str]
    resting: list[bool]
    steps: list[int]
    probabilities: list[float | None]
    vias: list[Reaction | None]


@dataclass(frozen=True, slots=True)
class Profile:
    """All that a project knows of one complex. `resting_set` is None for a transient.

    `free_energy` is in kcal/mol, and None unless the project has the `thermo` rates.
    """

    complex: Complex
    scc: tuple[Complex, ...]
    resting_set: RestingSet | None
    fates: tuple[Fate, ...]
    reactions_in: tuple[Reaction, ...]
    reactions_out: tuple[Reaction, ...]
    projects: tuple[str, ...]
    free_energy: float | None = None


@dataclass(frozen=True, slots=True)
class Overview:
    """What all projects know of one complex. `profile` is how the project `home` sees it."""

    home: str
    profile: Profile
    fates: tuple[Found[Fate], ...]
    reactions_in: tuple[Found[Reaction], ...]
    reactions_out: tuple[Found[Reaction], ...]


@dataclass(frozen=True, slots=True)
class Contribution:
    """A slow reaction's part in a condensed one: `rate` = shares × its constant × `probability`."""

    reaction: Reaction
    shares: tuple[float, ...]
    probability: float
    rate: float


@dataclass(frozen=True, slots=True)
class Outcome:
    """A condensed reaction and its parts, largest first."""

    reaction: Reaction
    contributions: tuple[Contribution, ...]


@dataclass(frozen=True, slots=True)
class Rate:
    """The condensed rate constant of some reactants, summed over the outcomes asked about.

    `concentrations` are the reactants', or None. Where all have one, `half_time` is the time in
    which this reaction alone would use half of the scarcer one. `occupancy` is then the ratio of
    transient intermediates to that reactant. Condensation assumes that it is far below 1.
    """

    reactants: tuple[str, ...]
    rate: float
    unit: str
    outcomes: tuple[Outcome, ...]
    concentrations: tuple[float | None, ...]
    half_time: float | None = None
    occupancy: float | None = None

    @property
    def contributions(self) -> tuple[Contribution, ...]:
        """The parts of all the outcomes."""
        return tuple(part for outcome in self.outcomes for part in outcome.contributions)


@dataclass(frozen=True, slots=True)
class Crosstalk:
    """What appears only when two projects share a tube, with the mixture's state and size limit.

    `renamed` has the project, its own name and the mixture's name of each domain that took another
    name because domains were matched by sequence. `model` is that of the mixture.
    """

    reactions: tuple[Reaction, ...]
    resting_sets: tuple[RestingSet, ...]
    state: State
    max_complex_size: int
    renamed: tuple[tuple[str, str, str], ...] = ()
    model: Model | None = None


@dataclass(frozen=True, slots=True)
class Unshared(Generic[_T]):
    """What only the first project has, and what only the second has."""

    first: tuple[_T, ...]
    second: tuple[_T, ...]


@dataclass(frozen=True, slots=True)
class Difference:
    """What two networks do not share. `rates` pairs the reactions whose constants differ.

    `changes` says in words how the second input and model differ from the first.
    """

    complexes: Unshared[Complex]
    resting_sets: Unshared[RestingSet]
    reactions: Unshared[Reaction]
    condensed_reactions: Unshared[Reaction]
    rates: tuple[tuple[Reaction, Reaction], ...]
    changes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Merged:
    """What a merge did with the project `original` of `source`, which is now called `name`.

    `outcome` is `added`, `advanced` (we had it, but paused earlier) or `known`.
    """

    source: str
    original: str
    name: str
    outcome: str


@dataclass(frozen=True, slots=True)
class Collected:
    """How many facts `gc` dropped."""

    complexes: int
    reactions: int
