"""Peppercorn 1.1's two functions, for programs such as Nuskell that call them."""

import io
import os
import warnings
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Limits
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, PepperdbWarning, PolymerizationError, did_you_mean
from pepperdb.formats.readers.reading import read_system
from pepperdb.formats.readers.source import InputText, load
from pepperdb.formats.writers.selection import Selection
from pepperdb.formats.writers.writing import export, write
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.network.snapshot import checked_prefix, copied, unenumerated
from pepperdb.operations import build
from pepperdb.project import Project
from pepperdb.store.database import Database
from pepperdb.units import Units

__all__ = ["Enumeration", "PolymerizationError", "enumerate_pil", "enumerate_ssw"]

_Path = str | os.PathLike[str]
_LIMITS = {"max_complex_size": 10, "max_complex_count": 10_000, "max_reaction_count": 50_000}
_MODEL_OPTIONS = (
    "release_cutoff_1_1",
    "release_cutoff_1_2",
    "k_slow",
    "k_fast",
    "dG_bp",
    "max_helix",
    "reject_remote",
    "ignore_branch_3way",
    "ignore_branch_4way",
)
_OPTIONS = (*_LIMITS, *_MODEL_OPTIONS, "release_cutoff", "interruptible", "interactive", "DFS")


class Enumeration:
    """A network under the attribute names of Peppercorn's enumerator. Rates are in M and s."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @property
    def complexes(self) -> list[Complex]:
        """All complexes."""
        return list(self._network.complexes())

    @property
    def initial_complexes(self) -> list[Complex]:
        """The complexes that the enumeration started from."""
        return list(self._network.complexes(kind="initial"))

    @property
    def resting_complexes(self) -> list[Complex]:
        """The members of resting sets."""
        return list(self._network.complexes(kind="resting"))

    @property
    def transient_complexes(self) -> list[Complex]:
        """The complexes that fast reactions leave for good."""
        return list(self._network.complexes(kind="transient"))

    @property
    def resting_macrostates(self) -> list[RestingSet]:
        """The resting sets, each under the name of one of its members."""
        return list(self._network.resting_sets())

    @property
    def detailed_reactions(self) -> list[Reaction]:
        """The reactions between complexes."""
        return list(self._network.reactions())

    reactions = detailed_reactions

    @property
    def condensed_reactions(self) -> list[Reaction]:
        """The reactions between resting sets."""
        return list(self._network.condensed_reactions())

    def to_pil(
        self,
        filename: _Path | None = None,
        *,
        detailed: bool = True,
        condensed: bool = False,
        molarity: str = "M",
        time: str = "s",
    ) -> str | None:
        """Write PIL to a file, or else return it."""
        text = io.StringIO()
        network = self._network
        selection = Selection(network, network.status(), condensed, detailed, Units(molarity, time))
        write(selection, filename or text, "pil")
        return None if filename else text.getvalue()

    def to_sbml(self, filename: _Path | None = None, *, condensed: bool = False) -> str | None:
        """Write SBML to a file, or else return it."""
        text = io.StringIO()
        export(self._network, filename or text, "sbml", condensed=condensed, concentration_unit="M")
        return None if filename else text.getvalue()


def enumerate_pil(
    pilstring: _Path,
    is_file: bool = False,
    enumfile: _Path | None = None,
    detailed: bool = True,
    condensed: bool = False,
    complex_prefix: str = "e",
    enumconc: str = "nM",
    **kwargs: Any,
) -> tuple[Enumeration, str | None]:
    """Enumerate PIL text, or a file, under `badelt2020`. Return the result and its PIL.

    With `enumfile` the PIL goes there, and None is returned in its place. `kwargs` are
    Peppercorn's options. Raises `PolymerizationError` at a count limit, unless `interruptible`.
    """
    options = _Options(kwargs, complex_prefix, enumconc)
    result = Enumeration(options.enumerate(read_system([_source(pilstring, is_file)])))
    text = result.to_pil(enumfile, detailed=detailed, condensed=condensed, molarity=enumconc)
    return result, text


def enumerate_ssw(
    sswstring: _Path,
    is_file: bool = False,
    ssw_expl: bool = False,
    ssw_conc: float = 1e-7,
    ssw_rxns: str | None = "T25-utbr-leak-reduced",
    dry_run: bool = True,
    enumfile: _Path | None = None,
    detailed: bool = True,
    condensed: bool = False,
    complex_prefix: str = "e",
    enumconc: str = "nM",
    **kwargs: Any,
) -> tuple[Enumeration, str | None]:
    """Compile a seesaw circuit, with the reactions of Qian and Winfree's model that are chosen.

    By default nothing is enumerated. `ssw_rxns=None, dry_run=False` gives the enumerated network
    alone. The rest is as for `enumerate_pil`.
    """
    if ssw_expl:
        raise InputError("ssw_expl is not supported: circuits are compiled without clamp domains.")
    options = _Options(kwargs, complex_prefix, enumconc)
    system = read_system([_source(sswstring, is_file)], seesaw_conc=ssw_conc)
    bound = frozenset[str]()
    if ssw_rxns:
        from pepperdb.formats.readers.seesaw.kinetics import with_kinetics

        system, bound = with_kinetics(system, ssw_rxns)
    network = unenumerated(system, options.model, bound) if dry_run else options.enumerate(system)
    result = Enumeration(network)
    text = result.to_pil(enumfile, detailed=detailed, condensed=condensed, molarity=enumconc)
    return result, text


def _source(given: _Path, is_file: bool) -> InputText:
    if is_file:
        return load(given)
    if not isinstance(given, str):
        raise InputError(f"Expected text, not {given!r}. For a file, pass is_file=True.")
    return InputText("<text>", given)


class _Options:
    """Peppercorn's keyword options, checked before any work is done."""

    def __init__(self, given: Mapping[str, Any], prefix: str, unit: str) -> None:
        Units(unit)
        self._prefix = checked_prefix(prefix)
        self._interruptible = bool(given.get("interruptible"))
        if given.get("interactive"):
            raise InputError("The option 'interactive' is not supported.")
        chosen: dict[str, Any] = {}
        # Peppercorn applies options in the order given, so a later cutoff wins.
        for key, value in given.items():
            if key not in _OPTIONS:
                raise InputError(f"Unknown option {key!r}.{did_you_mean(key, _OPTIONS)}")
            if key == "release_cutoff" and value is not None:
                chosen |= {"release_cutoff_1_1": value, "release_cutoff_1_2": value}
            elif key in _MODEL_OPTIONS and value is not None:
                chosen[key.lower()] = value
        self.model = Model("badelt2020", **chosen)
        limits = {
            key: default if given.get(key) is None else given[key]
            for key, default in _LIMITS.items()
        }
        self._limits = Limits(**limits)

    def enumerate(self, system: System) -> Network:
        request = Request("enumerate", "peppercorn", self.model, system, self._limits)
        with closing(Database(None)) as database:
            project = Project(database, *build.enumerate_all(database, [request], None))
            status = project.status()
            if status.state == "paused":
                option = status.last_run.outcome.replace("-", "_")
                message = f"The enumeration reached {option} = {getattr(status, option)}."
                if not self._interruptible:
                    raise PolymerizationError(f"{message} Raise it, or lower max_complex_size.")
                warnings.warn(f"{message} The network is partial.", PepperdbWarning, stacklevel=3)
            return copied(project, self._prefix)
