"""The choice of moves, rate formulas and timescales."""

import math
from dataclasses import KW_ONLY, InitVar, asdict, dataclass
from numbers import Integral, Real
from typing import Any

from pepperdb.errors import InputError

MODEL_NAMES = ("grun2015", "badelt2020")
MOVE_TYPES = ("bind11", "bind21", "open", "branch-3way", "branch-4way")
_RELEASE_CUTOFFS = {"grun2015": 8, "badelt2020": 9}
_DG_BP = -1.7


@dataclass(frozen=True)
class Model:
    """Which moves exist, and how fast they are.

    Options are reduced to their effective values, so two models that must give the same network
    are equal and share their facts. `rates` defaults to `name`. Release cutoffs are in
    nucleotides, where 0 means no limit; `k_slow` and `k_fast` in /s; `dg_bp` in kcal/mol.
    """

    name: str = "grun2015"
    _: KW_ONLY
    rates: str | None = None
    release_cutoff: InitVar[int | None] = None
    release_cutoff_1_1: int | None = None
    release_cutoff_1_2: int | None = None
    k_slow: float = 0.0
    k_fast: float = 0.0
    dg_bp: float = _DG_BP
    max_helix: bool = True
    reject_remote: bool = False
    ignore_branch_3way: bool = False
    ignore_branch_4way: bool = False

    def __post_init__(self, release_cutoff: int | None) -> None:
        rates = self.rates or self.name
        self._validate(rates, release_cutoff)
        effective: dict[str, object] = {
            "rates": rates,
            "k_slow": float(self.k_slow) + 0.0,
            "k_fast": float(max(self.k_slow, self.k_fast)) + 0.0,
            "dg_bp": float(self.dg_bp) if rates == "badelt2020" else _DG_BP,
            "max_helix": bool(self.max_helix) or self.name == "grun2015",
        }
        for option in ("reject_remote", "ignore_branch_3way", "ignore_branch_4way"):
            effective[option] = bool(getattr(self, option))
        for option in ("release_cutoff_1_1", "release_cutoff_1_2"):
            choices = (getattr(self, option), release_cutoff, _RELEASE_CUTOFFS[self.name])
            cutoff = next(int(choice) for choice in choices if choice is not None)
            effective[option] = 0 if self.k_slow else cutoff
        for option, value in effective.items():
            object.__setattr__(self, option, value)

    def _validate(self, rates: str, release_cutoff: int | None) -> None:
        for choice in (self.name, rates):
            if choice not in MODEL_NAMES:
                raise InputError(f"Unknown model {choice!r}: expected {' or '.join(MODEL_NAMES)}.")
        if (self.name, rates) == ("badelt2020", "grun2015"):
            raise InputError(
                "The grun2015 rates are not defined for all badelt2020 moves. "
                "Use --rates badelt2020, or --model grun2015."
            )
        for cutoff in (release_cutoff, self.release_cutoff_1_1, self.release_cutoff_1_2):
            if cutoff is not None and not (_is_number(cutoff, Integral) and cutoff >= 0):
                raise InputError(f"A release cutoff is a whole number from 0, not {cutoff!r}.")
        for flag, rate in (("--k-slow", self.k_slow), ("--k-fast", self.k_fast)):
            if not (_is_number(rate, Real) and 0 <= rate < math.inf):
                raise InputError(f"{flag} is a finite rate of at least 0 /s, not {rate!r}.")
        if not (_is_number(self.dg_bp, Real) and -math.inf < self.dg_bp < 0):
            raise InputError(f"--dG-bp is a negative energy in kcal/mol, not {self.dg_bp!r}.")

    def options(self) -> dict[str, Any]:
        """Return the effective options, from which `Model(**options)` is this model again."""
        return asdict(self)

    def flags(self) -> list[str]:
        """Return the shortest command-line flags that choose this model."""
        implied = Model(self.name, k_slow=self.k_slow).options() | {"k_slow": 0.0}
        flags = ["--model", self.name]
        for option, value in self.options().items():
            if value == implied[option]:
                continue
            flag = {"dg_bp": "dG-bp", "max_helix": "no-max-helix"}.get(option, option)
            flags.append("--" + flag.replace("_", "-"))
            if not isinstance(value, bool):
                flags.append(str(value))
        return flags

    def __str__(self) -> str:
        return " ".join(self.flags()[1:])


def _is_number(value: object, kind: type) -> bool:
    """NumPy's numbers count, since sweeps are made of them. True does not."""
    return isinstance(value, kind) and not isinstance(value, bool)
