"""Domain-level reaction enumeration in a SQLite library.

Most names are imported on first use, so that workers and `--help` do not pay for SQLAlchemy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pepperdb import errors
from pepperdb.chemistry.model import Model
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import InputError, LibraryError, PepperdbError, PepperdbWarning
from pepperdb.version import VERSION

if TYPE_CHECKING:
    from pepperdb.library import Library
    from pepperdb.network.records import Complex, Reaction, RestingSet
    from pepperdb.pictures.drawing import draw
    from pepperdb.project import Project

__version__ = VERSION
__all__ = [
    "Complex",
    "Execution",
    "InputError",
    "Library",
    "LibraryError",
    "Limits",
    "Model",
    "PepperdbError",
    "PepperdbWarning",
    "Project",
    "Reaction",
    "RestingSet",
    "draw",
    "errors",
]

_HOMES = {
    "Complex": "network.records",
    "Library": "library",
    "Project": "project",
    "Reaction": "network.records",
    "RestingSet": "network.records",
    "draw": "pictures.drawing",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'pepperdb' has no attribute {name!r}")
        return getattr(import_module(f"pepperdb.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
