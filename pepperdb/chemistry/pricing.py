"""What a rate model provides. The models themselves are in `rates/`."""

from typing import Any, ClassVar, Final

from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.pace import Pace
from pepperdb.chemistry.sites import Binding, FourWay, Opening, Site, ThreeWay
from pepperdb.chemistry.structure import Alphabet

# Very long helices would underflow to 0, and a reaction that exists must have some rate.
SLOWEST: Final = 1e-300


class Setting:
    """What a rate model may know: the fields of the `Model`, and the domains.

    `sequences` is by unstarred name, and is empty unless the rates are thermodynamic.
    """

    def __init__(
        self, options: dict[str, Any], alphabet: Alphabet, sequences: dict[str, str], pace: Pace
    ) -> None:
        self.options = options
        self.alphabet = alphabet
        self.sequences = sequences
        self.pace = pace


class Rates:
    """Gives each site its rate constant, in /s, or in /M/s for `bind21` and `leak`."""

    # Thermodynamic rates follow sequences and conditions, and also give leaks and free energies.
    thermodynamic: ClassVar[bool] = False

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    def bind21(self, site: Site) -> float:
        raise NotImplementedError

    def bind11(self, site: Binding) -> float:
        raise NotImplementedError

    def opening(self, site: Opening) -> float:
        raise NotImplementedError

    def branch_3way(self, site: ThreeWay) -> float:
        raise NotImplementedError

    def branch_4way(self, site: FourWay) -> float:
        raise NotImplementedError

    def leak(self, site: ThreeWay, clamp: Opening | None) -> float:
        """Price a 3-way step between two complexes, for which a clamp may first have to open."""
        raise NotImplementedError

    def free_energy(self, loops: Loops) -> float | None:
        """Return the free energy of a complex in kcal/mol, if the model has one."""
        return None
