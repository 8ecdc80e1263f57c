"""Domain-level reaction enumeration in a SQLite library.

Names are imported on first use, so that workers and `--help` do not pay for SQLAlchemy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pepperdb.chemistry.model import Model
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.version import VERSION as __version__

if TYPE_CHECKING:
    from pepperdb.library import Library
    from pepperdb.project import Project

__all__ = ["Execution", "Library", "Limits", "Model", "Project", "__version__"]


def __getattr__(name: str) -> object:
    if name in ("Library", "Project"):
        return getattr(import_module(f"pepperdb.{name.lower()}"), name)
    raise AttributeError(f"module 'pepperdb' has no attribute {name!r}")
