"""Nearest-neighbour free energies of DNA at one temperature and salt, in kcal/mol.

Stacks are from SantaLucia and Hicks (2004), and dangling ends from Bommarito et al. (2000), as
Biopython tabulates them. A base is the set of its choices: A is 1, C is 2, G is 4 and T is 8.
"""

import math
from typing import Any, Final

from pepperdb.chemistry.conditions import ionic_strength

R: Final = 1.987e-3
ROOM_KELVIN: Final = 298.15
ANY_BASE: Final = 15

_BASES: Final = "ACGT"
_PARTNERS: Final = "TGCA"


class Neighbours:
    """Each table of two adjacent bases, 5' then 3', is indexed by `16 * first + second`."""

    def __init__(self, celsius: float, sodium: float, magnesium: float) -> None:
        from Bio.SeqUtils.MeltingTemp import DNA_DE1, DNA_NN4

        self.kelvin = celsius + 273.15
        self.rt = R * self.kelvin
        self.ionic_strength = ionic_strength(sodium, magnesium)
        self.initiation = self._energy(DNA_NN4["init"])
        salt = -self.kelvin * 0.368 * math.log(self.ionic_strength) / 1000
        stacks, leading, trailing = [], [], []
        for one in range(4):
            for other in range(4):
                top = _BASES[one] + _BASES[other]
                key = f"{top}/{_PARTNERS[one]}{_PARTNERS[other]}"
                # The table has each stack once, read along either of its strands.
                stacks.append(self._energy(DNA_NN4.get(key) or DNA_NN4[key[::-1]]) + salt)
                leading.append(self._energy(DNA_DE1[f"{top}/.{_PARTNERS[other]}"]))
                trailing.append(self._energy(DNA_DE1[f".{_PARTNERS[one]}/{top[::-1]}"]))
        self.stack = _averaged(stacks)
        # An unpaired base before a paired one, and a paired base before an unpaired one.
        self.dangle_5 = _averaged(leading)
        self.dangle_3 = _averaged(trailing)
        weak = self._energy(DNA_NN4["init_A/T"])
        # What a helix pays for ending in this base.
        self.terminal = [_mean([weak, 0.0, 0.0, weak], base) for base in range(16)]

    def ring(self, bases: int, stems: int) -> float:
        """Return the cost of closing a loop that has no nick."""
        if bases == 0 and stems == 2:
            return 0.0  # The two stems are one helix.
        entropy = 0.25 + 2.44 * math.log(bases + 2 * stems)
        return self.rt * entropy + 5.4 * (1 - self.kelvin / ROOM_KELVIN)

    def _energy(self, entry: Any) -> float:
        enthalpy, entropy = entry
        return float(enthalpy) - self.kelvin * float(entropy) / 1000


def partner_of(base: int) -> int:
    """Return the set of bases that pair with those of this one."""
    return (base & 1) << 3 | (base & 2) << 1 | (base & 4) >> 1 | (base & 8) >> 3


def _mean(values: list[float], base: int) -> float:
    allowed = [values[at] for at in range(4) if base >> at & 1]
    return math.fsum(allowed) / len(allowed) if allowed else 0.0


def _averaged(values: list[float]) -> list[float]:
    """Widen a table of 4 by 4 bases to one of 16 by 16 sets of bases."""
    rows = [[_mean(values[4 * at : 4 * at + 4], base) for base in range(16)] for at in range(4)]
    return [_mean([row[other] for row in rows], one) for one in range(16) for other in range(16)]
