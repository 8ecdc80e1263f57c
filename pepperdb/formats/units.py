"""Units of concentration and time. Inside pepperdb everything is in molar and seconds."""

import math
from typing import Final

from pepperdb.errors import InputError

MOLAR: Final = {"M": 1.0, "mM": 1e-3, "uM": 1e-6, "nM": 1e-9, "pM": 1e-12}
SECONDS: Final = {"s": 1.0, "m": 60.0, "h": 3600.0}
NUMBER: Final = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"

_POWERS: Final = {"m": 0, "mm": -3, "um": -6, "µm": -6, "\u03bcm": -6, "nm": -9, "pm": -12}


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
