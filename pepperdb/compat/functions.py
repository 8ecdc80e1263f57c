"""Peppercorn 1.1's two functions, whose results hold pepperdb's own records."""

import io
import os
from typing import Any

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.compat.options import Options
from pepperdb.errors import InputError
from pepperdb.files import check_target
from pepperdb.formats.readers.source import InputText, load
from pepperdb.formats.writers.selection import Selection
from pepperdb.formats.writers.writing import export, write
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.network.snapshot import unenumerated
from pepperdb.operations.requests import Files
from pepperdb.units import Units

_Path = str | os.PathLike[str]


class PilFormatError(InputError):
    """The input has a mistake."""


class Enumeration:
    """A network under the attribute names of Peppercorn's enumerator. Rates are in M and s."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @property
    def complexes(self) -> list[Complex]:
        """All complexes."""
        return list(self.network.complexes())

    @property
    def initial_complexes(self) -> list[Complex]:
        """The complexes that the enumeration started from."""
        return list(self.network.complexes(kind="initial"))

    @property
    def resting_complexes(self) -> list[Complex]:
        """The members of resting sets."""
        return list(self.network.complexes(kind="resting"))

    @property
    def transient_complexes(self) -> list[Complex]:
        """The complexes that fast reactions leave for good."""
        return list(self.network.complexes(kind="transient"))

    @property
    def resting_macrostates(self) -> list[RestingSet]:
        """The resting sets, each under the name of one of its members."""
        return list(self.network.resting_sets())

    @property
    def detailed_reactions(self) -> list[Reaction]:
        """The reactions between complexes."""
        return list(self.network.reactions())

    reactions = detailed_reactions

    @property
    def condensed_reactions(self) -> list[Reaction]:
        """The reactions between resting sets."""
        return list(self.network.condensed_reactions())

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
        network = self.network
        selection = Selection(network, network.status(), condensed, detailed, Units(molarity, time))
        write(selection, filename or text, "pil")
        return None if filename else text.getvalue()

    def to_sbml(self, filename: _Path | None = None, *, condensed: bool = False) -> str | None:
        """Write SBML to a file, or else return it."""
        text = io.StringIO()
        export(self.network, filename or text, "sbml", condensed=condensed, concentration_unit="M")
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
    One more option, `library`, names a file to keep the work in.
    """
    options = Options(kwargs, complex_prefix, enumconc)
    check_target(enumfile or None, options.library)
    files = Files([source_of(pilstring, is_file)])
    result = Enumeration(options.enumerate(read(files, options.model), files))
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
        raise InputError(
            "`ssw_expl` is not supported: circuits are compiled without clamp domains."
        )
    options = Options(kwargs, complex_prefix, enumconc)
    check_target(enumfile or None, options.library)
    files = Files([source_of(sswstring, is_file)], ssw_conc)
    system = read(files, options.model)
    bound = frozenset[str]()
    if ssw_rxns:
        from pepperdb.formats.readers.seesaw.kinetics import with_kinetics

        system, bound = with_kinetics(system, ssw_rxns)
    network = (
        unenumerated(system, options.model, bound) if dry_run else options.enumerate(system, files)
    )
    result = Enumeration(network)
    text = result.to_pil(enumfile, detailed=detailed, condensed=condensed, molarity=enumconc)
    return result, text


def source_of(given: _Path, is_file: bool) -> InputText:
    """Return the text that is given, or that of the file."""
    if is_file:
        return load(given)
    if not isinstance(given, str):
        raise InputError(f"Expected text, not {given!r}. For a file, pass `is_file=True`.")
    return InputText("<text>", given)


def read(files: Files, model: Model) -> System:
    """Read a system, and report its mistakes by the error that Peppercorn's clients catch."""
    try:
        return files.read(model)
    except InputError as error:
        raise PilFormatError(str(error)) from None
