"""The choice of moves, rate formulas, conditions and timescales."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from numbers import Integral, Real
from pkgutil import iter_modules
from typing import Any, ClassVar, Final, Literal

from pepperdb.chemistry import rates as rate_models
from pepperdb.chemistry.conditions import MAGNESIUM, SODIUM, TEMPERATURE, check_conditions
from pepperdb.chemistry.pricing import Rates
from pepperdb.errors import InputError

MODEL_NAMES: Final = ("grun2015", "badelt2020")
RATE_NAMES: Final = tuple(module.name for module in iter_modules(rate_models.__path__))
# The moves that every model has. Under `leaks` there is one more.
MOVE_TYPES: Final = ("bind11", "bind21", "open", "branch-3way", "branch-4way")
LEAK: Final = "leak"
RELEASE_CUTOFFS: Final = {"grun2015": 8, "badelt2020": 9}

_DG_BP: Final = -1.7
_CUTOFFS: Final = ("release_cutoff_1_1", "release_cutoff_1_2")
_SWITCHES: Final = ("reject_remote", "ignore_branch_3way", "ignore_branch_4way")
# A stored model's key is a hash of these options, so this list must never change.
_ALWAYS_IN_KEY: Final = (
    "name",
    "rates",
    *_CUTOFFS,
    "k_slow",
    "k_fast",
    "dg_bp",
    "max_helix",
    *_SWITCHES,
)
# Any further option goes here. It is left out of the key at this default, so no stored key moves.
_IN_KEY_UNLESS: Final = {
    "temperature": TEMPERATURE,
    "sodium": SODIUM,
    "magnesium": MAGNESIUM,
    "leaks": False,
}
_FLAGS: Final = {
    option: "--" + option.replace("_", "-") for option in (*_ALWAYS_IN_KEY, *_IN_KEY_UNLESS)
} | {"name": "--model", "dg_bp": "--dG-bp", "max_helix": "--no-max-helix"}


@dataclass(frozen=True, init=False)
class Model:
    """Which moves exist, and how fast they are.

    Options are reduced to their effective values, so two models that must give the same network
    are equal and share their facts.

    Parameters
    ----------
    name : {"grun2015", "badelt2020"}
        The moves.
    rates : {"grun2015", "badelt2020", "thermo"}, optional
        The rate formulas, by default those of `name`.
    release_cutoff, release_cutoff_1_1, release_cutoff_1_2 : int, optional
        The longest helix that opens, in nucleotides, where 0 is any: in all cases, if the complex
        stays whole, and if it splits. Under "thermo" they stay None unless one is given, and a
        longer helix then opens too if it does so at 1 /s or faster.
    k_slow : float
        Slower unimolecular reactions are dropped, in /s.
    k_fast : float or "auto", optional
        Slower unimolecular reactions are slow, in /s. "auto" leaves the choice to the run.
    dg_bp : float
        The energy of a base pair under the "badelt2020" rates, in kcal/mol.
    max_helix, reject_remote, ignore_branch_3way, ignore_branch_4way : bool
        Whether a step covers adjoining domains, and which migrations are dropped.
    temperature, sodium, magnesium : float
        The conditions under "thermo", in °C and molar.
    leaks : bool
        Whether strands also displace without a toehold. It needs "thermo".

    Attributes
    ----------
    split : {"default", "given", "auto"}
        How `k_fast` was asked for. It takes no part in equality.
    """

    name: str
    rates: str
    release_cutoff_1_1: int | None
    release_cutoff_1_2: int | None
    k_slow: float
    k_fast: float
    dg_bp: float
    max_helix: bool
    reject_remote: bool
    ignore_branch_3way: bool
    ignore_branch_4way: bool
    temperature: float
    sodium: float
    magnesium: float
    leaks: bool
    # Each instance has its own. ClassVar only keeps it out of the dataclass's fields.
    split: ClassVar[str]

    def __init__(
        self,
        name: str = "grun2015",
        *,
        rates: str | None = None,
        release_cutoff: int | None = None,
        release_cutoff_1_1: int | None = None,
        release_cutoff_1_2: int | None = None,
        k_slow: float = 0.0,
        k_fast: float | Literal["auto"] | None = None,
        dg_bp: float = _DG_BP,
        max_helix: bool = True,
        reject_remote: bool = False,
        ignore_branch_3way: bool = False,
        ignore_branch_4way: bool = False,
        temperature: float = TEMPERATURE,
        sodium: float = SODIUM,
        magnesium: float = MAGNESIUM,
        leaks: bool = False,
    ) -> None:
        rates = rates or name
        _check_names(name, rates)
        split = "default" if k_fast is None else "auto" if k_fast == "auto" else "given"
        slow = _rate("k_slow", k_slow)
        if not (_is_number(dg_bp, Real) and -math.inf < dg_bp < 0):
            raise InputError(f"`dg_bp` is a negative energy in kcal/mol, not {dg_bp!r}.")
        cutoffs = [_cutoff(each) for each in (release_cutoff_1_1, release_cutoff_1_2)]
        both = _cutoff(release_cutoff)
        thermodynamic = rates_named(rates).thermodynamic
        if both is None and (not thermodynamic or cutoffs != [None, None]):
            both = RELEASE_CUTOFFS[name]
        thermal = check_conditions(temperature, sodium, magnesium) | {"leaks": bool(leaks)}
        for option, value in thermal.items():
            if not thermodynamic and value != _IN_KEY_UNLESS[option]:
                raise InputError(
                    f"`{option}` needs `rates='thermo'`. The {rates} rates know only lengths."
                )
        vars(self).update(
            thermal,
            name=name,
            rates=rates,
            k_slow=slow,
            k_fast=max(slow, _rate("k_fast", k_fast)) if split == "given" else slow,
            split=split,
            dg_bp=float(dg_bp) if rates == "badelt2020" else _DG_BP,
            max_helix=bool(max_helix) or name == "grun2015",
            reject_remote=bool(reject_remote),
            ignore_branch_3way=bool(ignore_branch_3way),
            ignore_branch_4way=bool(ignore_branch_4way),
        )
        for option, cutoff in zip(_CUTOFFS, cutoffs, strict=True):
            vars(self)[option] = 0 if slow else both if cutoff is None else cutoff

    def options(self) -> dict[str, Any]:
        """Return the effective options, from which `Model(**options)` is this model again."""
        values = vars(self)
        changed = [key for key, default in _IN_KEY_UNLESS.items() if values[key] != default]
        return {option: values[option] for option in (*_ALWAYS_IN_KEY, *changed)}

    def replace(self, **changes: Any) -> "Model":
        """Return this model with some options changed. Defaults follow the new options.

        Conditions and leaks are dropped if the new `rates` know only lengths.
        """
        kept = self._chosen()
        if changes.get("rates") in RATE_NAMES and not rates_named(changes["rates"]).thermodynamic:
            kept = {option: kept[option] for option in kept if option not in _IN_KEY_UNLESS}
        if self.split == "given":
            kept.setdefault("k_fast", 0.0)
        if "release_cutoff" in changes:
            kept = {option: kept[option] for option in kept if option not in _CUTOFFS}
        return Model(**(kept | changes))

    def flags(self) -> list[str]:
        """Return the shortest command-line flags that choose this model."""
        words = []
        for option, value in self._chosen().items():
            words += [_FLAGS[option]] if isinstance(value, bool) else [_FLAGS[option], str(value)]
        return words

    @classmethod
    def from_flags(cls, words: Iterable[str]) -> "Model":
        """Return the model whose `flags` are among these words. Other words are passed over."""
        options = {flag: option for option, flag in _FLAGS.items()}
        defaults = cls().options() | _IN_KEY_UNLESS
        chosen: dict[str, Any] = {}
        rest = iter(words)
        for option in (options[word] for word in rest if word in options):
            kind = type(defaults[option])
            if kind is bool:
                chosen[option] = not defaults[option]
                continue
            text = next(rest, "")
            try:
                chosen[option] = text if text == "auto" else kind(text)
            except ValueError:
                raise InputError(f"`{option}` is a number, not {text!r}.") from None
        return cls(**chosen)

    def __str__(self) -> str:
        return " ".join(self.flags()[1:])

    def _chosen(self) -> dict[str, Any]:
        """Return the options that the others do not imply."""
        implied = Model(self.name, rates=self.rates, k_slow=self.k_slow).options()
        implied |= {"name": None, "rates": self.name, "k_slow": 0.0}
        options = self.options() | ({"k_fast": "auto"} if self.split == "auto" else {})
        return {option: value for option, value in options.items() if value != implied.get(option)}


def rates_named(name: str) -> type[Rates]:
    """Return the rate model that one of `RATE_NAMES` stands for."""
    rates: type[Rates] = import_module(f"{rate_models.__name__}.{name}").RATES
    return rates


def _check_names(name: str, rates: str) -> None:
    if name not in MODEL_NAMES:
        advice = f" For those rates, use `rates={name!r}`." if name in RATE_NAMES else ""
        raise InputError(f"Unknown model {name!r}: expected {' or '.join(MODEL_NAMES)}.{advice}")
    if rates not in RATE_NAMES:
        raise InputError(f"Unknown rates {rates!r}: expected {' or '.join(RATE_NAMES)}.")
    if (name, rates) == ("badelt2020", "grun2015"):
        raise InputError(
            "The grun2015 rates are not defined for all badelt2020 moves. "
            "Use `rates='badelt2020'`, or `model='grun2015'`."
        )


def _cutoff(cutoff: int | None) -> int | None:
    if cutoff is not None and not (_is_number(cutoff, Integral) and cutoff >= 0):
        raise InputError(f"A release cutoff is a whole number from 0, not {cutoff!r}.")
    return None if cutoff is None else int(cutoff)


def _rate(option: str, rate: Any) -> float:
    if not (_is_number(rate, Real) and 0 <= rate < math.inf):
        raise InputError(f"`{option}` is a finite rate of at least 0 /s, not {rate!r}.")
    return float(rate) + 0.0  # The sum turns -0.0 into 0.0, which has another key.


def _is_number(value: object, kind: type) -> bool:
    """NumPy's numbers count, since sweeps are made of them. True does not."""
    return isinstance(value, kind) and not isinstance(value, bool)
