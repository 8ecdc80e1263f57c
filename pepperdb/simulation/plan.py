"""What a simulation is asked to do, checked before any work."""

import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Self

from pepperdb import units
from pepperdb.errors import InputError

METHODS = ("ode", "ssa", "jit")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The arguments of `Project.simulate`, in seconds, molar and litres. `read` takes a user's."""

    time: float
    method: str = "ode"
    detailed: bool = False
    concentrations: Mapping[str, float] = field(default_factory=dict)
    reactions: Mapping[str, float] = field(default_factory=dict)
    species: Sequence[str] = ()
    totals: Mapping[str, Sequence[str]] = field(default_factory=dict)
    points: int = 201
    log_from: float | None = None
    volume: float = 1e-15
    seed: int = 0
    runs: int = 1
    max_events: int = 0
    max_complex_size: int = 0
    rtol: float | None = None
    atol: float | None = None
    check: bool = True

    @classmethod
    def read(cls, **given: Any) -> Self:
        """Check arguments as a user gives them, with or without units. None means a default."""
        given = {
            name: value for name, value in given.items() if value is not None or name == "time"
        }
        given.setdefault("seed", secrets.randbelow(2**32))
        for name, value in given.items():
            if name in ("time", "log_from"):
                given[name] = units.seconds(value, f"`{name}`")
            elif name in ("seed", "runs", "max_events", "max_complex_size"):
                given[name] = units.whole(value, f"`{name}`", int(name == "runs"))
            elif name in _READERS:
                given[name] = _READERS[name](value)
        return cls(**given)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"Unknown method {self.method!r}: expected {', '.join(METHODS)}.")
        units.point_count(self.points, "`points`", 2 if self.log_from is None else 3)
        units.check_tolerances(self.rtol, self.atol)
        if self.log_from is not None and self.log_from >= self.time:
            raise InputError(
                f"`log_from` ({self.log_from:g} s) must come before `time` ({self.time:g} s)."
            )
        if self.method == "ode" and self.runs > 1:
            raise InputError("An ODE gives one answer: `runs` needs `method='ssa'` or jit.")
        if self.method != "jit" and self.max_complex_size:
            raise InputError(
                "`max_complex_size` needs `method='jit'`. "
                "The other methods take the project's network."
            )
        if self.reactions and (self.detailed or self.method == "jit"):
            raise InputError(
                "`reactions` changes the condensed network, so it cannot go with `detailed` or "
                "`method='jit'`. For those, give the reaction in the input."
            )


def names_of(species: str | Sequence[str]) -> list[str]:
    """Read one species, or several."""
    return [species] if isinstance(species, str) else [str(name) for name in species]


def _rates(reactions: Mapping[str, float | str]) -> dict[str, float]:
    rates = {}
    for equation, given in reactions.items():
        rate = units.number(given) if isinstance(given, str | Real) else math.nan
        if not 0 <= rate < 1e60:
            raise InputError(
                f"The rate of {str(equation)!r} is a number of at least 0, in molar and seconds, "
                f"such as 2e5, not {given!r}."
            )
        rates[str(equation)] = rate
    return rates


def _totals(totals: Mapping[str, str | Sequence[str]]) -> dict[str, list[str]]:
    for name, parts in totals.items():
        if not (name and isinstance(name, str) and name != "time" and len(parts)):
            raise InputError(
                "`totals` needs a name other than 'time' and some species to add up, "
                f"as in Signal=A,B, not {name!r} and {parts!r}."
            )
    return {name: names_of(parts) for name, parts in totals.items()}


_READERS: dict[str, Any] = {
    "concentrations": units.concentrations,
    "reactions": _rates,
    "species": names_of,
    "totals": _totals,
    "volume": units.litres,
    "atol": lambda atol: units.molar(atol, "`atol`"),
}
