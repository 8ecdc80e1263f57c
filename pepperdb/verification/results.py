"""What verification answers. A species is a resting set, by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pepperdb.chemistry.model import Model
from pepperdb.network.records import State
from pepperdb.verification.problem import Equation, Interpretation, Multiset

Verdict = Literal["correct", "incorrect", "undecided"]


@dataclass(frozen=True)
class Counterexample:
    """Why no interpretation is correct. Its `condition` tells which fields are filled.

    atomic: no delimiting interpretation gives each of the formal `species` a species of its own.

    delimiting: no interpretation satisfies all the `reactions`. `meanings` satisfies all but the
    last. Each reaction is needed, unless time ran out first and `minimal` is False.

    permissive: `meanings` is a delimiting interpretation under which `state` can never do the
    `formal` reaction, and all the others fail too. `reachable` tells whether signals and fuels
    alone lead to that very state, and is None if that is not known. If they do, `reactions` lead
    there from `start`.
    """

    condition: Literal["atomic", "delimiting", "permissive"]
    species: tuple[str, ...] = ()
    reactions: tuple[Equation, ...] = ()
    meanings: Interpretation = field(default_factory=dict)
    minimal: bool = True
    formal: Equation | None = None
    state: Multiset = ()
    reachable: bool | None = None
    start: Multiset = ()


@dataclass(frozen=True)
class Verification:
    """A verdict, its evidence, and all that it assumed.

    If "correct", `interpretation` gives the formal species that each species but the fuels means.
    If "incorrect", there is a `counterexample`. If "undecided", `reason` says what to do next.
    `signals` gives each signal's formal species, and `state` is that of the project.
    """

    verdict: Verdict
    interpretation: Interpretation | None
    counterexample: Counterexample | None
    reason: str | None
    formal: tuple[Equation, ...]
    signals: Mapping[str, str]
    fuels: tuple[str, ...]
    wastes: tuple[str, ...]
    model: Model
    state: State
