"""Temperature and salt: their defaults, and the values that a buffer can have."""

import math
from numbers import Real
from typing import Any, Final

from pepperdb.errors import InputError

TEMPERATURE: Final = 25.0
SODIUM: Final = 0.05
MAGNESIUM: Final = 0.0125
# Brine freezes at about -20 °C, and the chlorides of both ions saturate at about 6 M.
_POSSIBLE: Final = {
    "temperature": (-20.0, 100.0, "°C, where a buffer is liquid"),
    "sodium": (0.0, 6.0, "M (50 mM is 0.05)"),
    "magnesium": (0.0, 6.0, "M (12.5 mM is 0.0125)"),
}
CONDITIONS: Final = tuple(_POSSIBLE)


def ionic_strength(sodium: float, magnesium: float) -> float:
    """Return the molar sodium that acts like both ions together (von Ahsen et al., 2001)."""
    return sodium + 3.795 * math.sqrt(magnesium)


def check_conditions(temperature: Any, sodium: Any, magnesium: Any) -> dict[str, float]:
    """Return the conditions as floats by name, or raise InputError if they are impossible."""
    conditions = {"temperature": temperature, "sodium": sodium, "magnesium": magnesium}
    for option, value in conditions.items():
        least, most, unit = _POSSIBLE[option]
        if isinstance(value, bool) or not (
            isinstance(value, Real) and least <= float(value) <= most
        ):
            raise InputError(f"`{option}` is from {least:g} to {most:g} {unit}, not {value!r}.")
    if not (sodium or magnesium):
        raise InputError("`sodium` and `magnesium` are both 0, and DNA does not pair without salt.")
    return {option: float(value) + 0.0 for option, value in conditions.items()}
