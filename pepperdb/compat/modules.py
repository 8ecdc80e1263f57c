"""Makes `import peppercornenumerator` give pepperdb."""

import sys
import warnings
from functools import partial
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from opcode import opname
from typing import Any, NoReturn

from pepperdb.compat import input_output, objects
from pepperdb.compat.enumerator import Enumerator, Move, PepperCondensation
from pepperdb.compat.functions import PilFormatError
from pepperdb.compat.objects import not_offered
from pepperdb.errors import CondensationError, InputError, PepperdbWarning, PolymerizationError

_PACKAGE = "peppercornenumerator"


def install() -> None:
    """Stand in for Peppercorn in this process, whether it is installed or not.

    Call this before the client is imported.
    """
    if _Refusal in sys.meta_path:
        return
    present = [name for name in sys.modules if name.partition(".")[0] == _PACKAGE]
    if present:
        message = (
            "Peppercorn is already imported, and whatever imported it keeps it. "
            "Call install() before those imports."
        )
        warnings.warn(message, PepperdbWarning, stacklevel=2)
    for name in present:
        del sys.modules[name]
    sys.meta_path.insert(0, _Refusal)
    for part, names in _offered().items():
        spec = ModuleSpec(f"{_PACKAGE}.{part}".rstrip("."), None, is_package=not part)
        module = sys.modules[spec.name] = module_from_spec(spec)
        vars(module).update(names, __getattr__=partial(_missing, spec.name))
        if part:
            setattr(sys.modules[_PACKAGE], part, module)


def _offered() -> dict[str, dict[str, object]]:
    """Return the names of the package, under "", and of each of its modules."""
    moves = {name: Move(name) for name in ("bind11", "open1N", "branch_3way", "branch_4way")}
    bind, opening, *branches = moves.values()
    errors = _named(PolymerizationError) | {"PeppercornUsageError": InputError}
    running = _named(Enumerator, input_output.enumerate_pil, input_output.enumerate_ssw) | errors
    classes = (objects.PepperComplex, objects.PepperMacrostate, objects.PepperReaction)
    # Peppercorn 1.1.1 lists the moves flat, and Nuskell takes them out of a list at item 1.
    listed = [bind, [opening, *branches], *branches]
    return {
        "": running | _named(CondensationError) | {"__version__": "v1.1.1"},
        "condense": _named(PepperCondensation, CondensationError),
        "enumerator": running | {"UNI_REACTIONS": listed},
        "input": _named(input_output.read_pil, PilFormatError),
        "objects": _named(
            objects.PepperDomain, *classes, objects.show_memory, objects.clear_memory
        ),
        "output": _named(input_output.write_pil, input_output.write_crn, input_output.write_sbml),
        "reactions": dict(moves),
    }


def _named(*things: Any) -> dict[str, object]:
    return {each.__name__: each for each in things}


def _missing(module: str, name: str) -> NoReturn:
    # In `from module import name`, Python would replace the message of an AttributeError.
    caller = sys._getframe(1)
    importing = opname[caller.f_code.co_code[caller.f_lasti]] == "IMPORT_FROM"
    raise (ImportError if importing else AttributeError)(not_offered(f"{module}.{name}"))


class _Refusal:
    """An import hook that explains why Peppercorn's other modules are not there."""

    @staticmethod
    def find_spec(name: str, path: object, target: object = None, /) -> None:
        if name.startswith(f"{_PACKAGE}."):
            raise ModuleNotFoundError(not_offered(name), name=name)
