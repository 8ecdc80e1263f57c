"""Units, and quantities as people type them: `2h`, `50nM`, `10fL`.

Inside pepperdb everything is in molar and seconds.
"""

import math
import re
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Final

from pepperdb.errors import InputError

MOLAR: Final = {"M": 1.0, "mM": 1e-3, "uM": 1e-6, "nM": 1e-9, "pM": 1e-12}
SECONDS: Final = {"s": 1.0, "m": 60.0, "h": 3600.0}
NUMBER: Final = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"

_POWERS: Final = {"m": 0, "mm": -3, "um": -6, "µm": -6, "\u03bcm": -6, "nm": -9, "pm": -12}
_SECONDS = SECONDS | {"": 1.0, "ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3}
_SECONDS |= {"sec": 1.0, "min": 60.0, "hr": 3600.0, "d": 86400.0}
_LITRES = {"": 1.0, "l": 1.0, "ml": 1e-3, "ul": 1e-6, "µl": 1e-6, "nl": 1e-9}
_LITRES |= {"pl": 1e-12, "fl": 1e-15, "al": 1e-18}
_QUANTITY = re.compile(rf"\s*({NUMBER})\s*(\S*)\s*")
# Beyond these, products of a few quantities would leave the range of a float.
_LEAST, _MOST = 1e-60, 1e60
_MOST_POINTS = 1_000_000


def molar_power(unit: str) -> int | None:
    """Return the power of ten of a concentration unit as people type it, or None."""
    return _POWERS.get(unit.lower())


def shifted(number: str, power: int) -> float:
    """Return a decimal times ten to a power, rounded once, so that 100 nM equals 0.1 uM.

    The result is NaN if a float cannot hold it.
    """
    digits, _, exponent = number.lower().partition("e")
    value = float(f"{digits}e{int(exponent or 0) + power}")
    lost = math.isinf(value) or (value == 0 and digits.strip("+-.0"))
    return math.nan if lost else value + 0.0


class Units:
    """The units in which a network is written."""

    def __init__(self, concentration: str = "nM", time: str = "s") -> None:
        for kind, unit, table in (("concentration", concentration, MOLAR), ("time", time, SECONDS)):
            if unit not in table:
                raise InputError(f"Unknown {kind} unit {unit!r}: expected {', '.join(table)}.")
        self.concentration = concentration
        self.time = time

    def amount(self, molar: float) -> float:
        """Convert a concentration, keeping its decimal digits."""
        return shifted(repr(molar), -_POWERS[self.concentration.lower()])

    def rate(self, constant: float, order: int) -> float:
        """Convert the rate constant of a reaction with `order` reactants."""
        return constant * SECONDS[self.time] * MOLAR[self.concentration] ** (order - 1)

    def rate_unit(self, order: int) -> str:
        """Return the unit of what `rate` gives."""
        return f"/{self.concentration}" * (order - 1) + f"/{self.time}"


def seconds(value: float | str, what: str) -> float:
    """Read a time above 0. A bare number is in seconds."""
    time = _read(value, lambda number, unit: float(number) * _SECONDS.get(unit, math.nan))
    if not _LEAST < time < _MOST:
        raise InputError(f"{what} is a time above 0, such as 600, 90min, 2h or 1d, not {value!r}.")
    return time


def spelled_time(time: float) -> str:
    """Return a time in the largest unit that it is a whole number of."""
    for unit, size in (("h", 3600), ("min", 60)):
        if time % size == 0:
            return f"{time / size:g} {unit}"
    return f"{time:g} s"


def litres(value: float | str) -> float:
    """Read a volume above 0. A bare number is in litres."""
    volume = _read(value, lambda number, unit: float(number) * _LITRES.get(unit.lower(), math.nan))
    if not _LEAST < volume < _MOST:
        raise InputError(f"`volume` is a volume above 0, such as 1e-15 or 10fL, not {value!r}.")
    return volume


def molar(value: float | str, name: str) -> float:
    """Read a concentration. A number is in molar, and text other than "0" needs its unit."""
    concentration = _read(value, _in_molar)
    if concentration != 0 and not _LEAST < concentration < _MOST:
        raise InputError(
            f"The concentration of {name} is 0, or a positive number with its unit (M, mM, uM, nM "
            f"or pM) as in 50nM, not {value!r}."
        )
    return concentration


def concentrations(given: Mapping[str, float | str] | None) -> dict[str, float]:
    """Read the concentration of each of some species."""
    return {str(name): molar(amount, name) for name, amount in (given or {}).items()}


def number(value: float | str) -> float:
    """Read a number that has no unit, or return NaN."""
    return _read(value, lambda digits, unit: math.nan if unit else float(digits))


def whole(value: int, what: str, least: int) -> int:
    """Check a count."""
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{what} is a whole number from {least}, not {value!r}.")
    return int(value)


def point_count(value: int, what: str, least: int) -> int:
    """Check the number of rows of a time course."""
    if whole(value, what, least) > _MOST_POINTS:
        raise InputError(f"{what} is at most {_MOST_POINTS:,}, not {value:,}.")
    return int(value)


def check_tolerances(rtol: float | None, atol: float | None) -> None:
    """Check the ODE solver's tolerances."""
    if rtol is not None and not 1e-13 <= rtol <= 0.01:
        raise InputError(f"`rtol` lies between 1e-13 and 0.01, and {rtol!r} does not.")
    if atol is not None and not _LEAST < atol < _MOST:
        raise InputError("`atol` is a concentration above 0.")


def _read(value: float | str, convert: Callable[[str, str], float]) -> float:
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(value.replace("\u03bc", "µ"))
        return convert(match[1], match[2]) if match else math.nan
    return float(value) if isinstance(value, Real) else math.nan


def _in_molar(number: str, unit: str) -> float:
    power = molar_power(unit) if unit or float(number) else 0
    return math.nan if power is None else shifted(number, power)
