"""The small immutable objects that answer questions. Units are molar and seconds."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from pepperdb.network.records import Complex, Fate, Reaction, RestingSet, State

_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Source:
    """A complex that reaches a resting set in `steps` slow reactions, in these projects.

    `probability` is that of getting there by fast reactions, where `steps` is 0, and else None.
    """

    complex: Complex
    steps: int
    probability: float | None
    projects: tuple[str, ...]

    @property
    def name(self) -> str:
        """The name of the complex."""
        return self.complex.name

    @property
    def kernel(self) -> str:
        """The kernel string of the complex."""
        return self.complex.kernel


@dataclass(frozen=True, slots=True)
class Profile:
    """All that a project knows of one complex. `resting_set` is None for a transient."""

    complex: Complex
    scc: tuple[Complex, ...]
    resting_set: RestingSet | None
    fates: tuple[Fate, ...]
    reactions_in: tuple[Reaction, ...]
    reactions_out: tuple[Reaction, ...]
    projects: tuple[str, ...]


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
    """What appears only when two projects share a tube, with the mixture's state and size limit."""

    reactions: tuple[Reaction, ...]
    resting_sets: tuple[RestingSet, ...]
    state: State
    max_complex_size: int


@dataclass(frozen=True, slots=True)
class Unshared(Generic[_T]):
    """What only the first project has, and what only the second has."""

    first: tuple[_T, ...]
    second: tuple[_T, ...]


@dataclass(frozen=True, slots=True)
class Difference:
    """What two networks do not share. `rates` pairs the reactions whose constants differ."""

    complexes: Unshared[Complex]
    resting_sets: Unshared[RestingSet]
    reactions: Unshared[Reaction]
    condensed_reactions: Unshared[Reaction]
    rates: tuple[tuple[Reaction, Reaction], ...]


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
