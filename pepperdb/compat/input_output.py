"""The functions that Peppercorn's clients read and write with, which deal in its objects."""

import functools
import inspect
import io
from collections.abc import Callable
from typing import Any, TextIO

from pepperdb.chemistry.model import Model
from pepperdb.compat import functions
from pepperdb.compat.enumerator import Enumerator, reaction_of, surroundings
from pepperdb.compat.objects import PepperComplex, PepperReaction, not_offered
from pepperdb.errors import InputError
from pepperdb.formats.readers.recognition import format_of
from pepperdb.formats.readers.source import InputText
from pepperdb.formats.writers.selection import Selection
from pepperdb.formats.writers.writing import write
from pepperdb.network.snapshot import unenumerated
from pepperdb.operations.requests import Files
from pepperdb.units import Units


def _for_clients(
    function: Callable[..., tuple[functions.Enumeration, str | None]],
) -> Callable[..., tuple[Enumerator, str | None]]:
    """Make a function heed its surroundings, and return Peppercorn's kind of result."""

    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> tuple[Enumerator, str | None]:
        call = inspect.signature(function).bind(*args, **kwargs)
        call.apply_defaults()
        if "pilstring" in call.arguments:
            _pil_source(*call.args[:2])
        result, text = function(*call.args, **call.kwargs | surroundings())
        return Enumerator.holding(result, call.kwargs, call.arguments["enumconc"]), text

    return wrapper


enumerate_pil = _for_clients(functions.enumerate_pil)
enumerate_ssw = _for_clients(functions.enumerate_ssw)


def _pil_source(data: str, is_file: bool) -> InputText:
    """Clients try PIL first, and take a `ParseException` to mean that the input is a circuit."""
    source = functions.source_of(data, is_file)
    if format_of(source) == "seesaw":
        from pyparsing import ParseException

        raise ParseException(source.text, 0, "Expected PIL: enumerate_ssw reads a seesaw circuit")
    return source


def read_pil(
    data: str, is_file: bool = False, ignore: object = None
) -> tuple[dict[str, PepperComplex], set[PepperReaction]]:
    """Return the complexes of an input by name, and its given reactions."""
    if ignore:
        raise InputError(not_offered("`ignore`"))
    model = Model("badelt2020")
    system = functions.read(Files([_pil_source(data, is_file)]), model)
    lengths = system.lengths()
    complexes = {each.name: PepperComplex.declared(each, lengths) for each in system.species}
    reactions = unenumerated(system, model).reactions()
    return complexes, {reaction_of(each, complexes, Units("M")) for each in reactions}


def write_pil(
    enumerator: Enumerator,
    fh: TextIO | None = None,
    detailed: bool = True,
    condensed: bool = False,
    molarity: str = "nM",
    time: str = "s",
) -> str:
    """Write PIL to an open file, or else return it."""
    return _written("pil", enumerator, fh, condensed, detailed, Units(molarity, time))


def write_crn(
    enumerator: Enumerator,
    fh: TextIO | None = None,
    condensed: bool = False,
    molarity: str = "nM",
    time: str = "s",
) -> str:
    """Write a list of reactions to an open file, or else return it."""
    return _written("crn", enumerator, fh, condensed, not condensed, Units(molarity, time))


def write_sbml(
    enumerator: Enumerator,
    fh: TextIO | None = None,
    condensed: bool = False,
    compartment: str = "TestTube",
) -> str:
    """Write SBML to an open file, or else return it."""
    if compartment != "TestTube":
        raise InputError(not_offered("a choice of `compartment`"))
    return _written("sbml", enumerator, fh, condensed, not condensed, Units("M"))


def _written(
    format: str,
    enumerator: Enumerator,
    out: TextIO | None,
    condensed: bool,
    detailed: bool,
    units: Units,
) -> str:
    text, network = io.StringIO(), enumerator.network
    write(Selection(network, network.status(), condensed, detailed, units), out or text, format)
    return text.getvalue()
