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
    from pepperdb.chemistry.system import Domain, GivenReaction, Species, Strand, System
    from pepperdb.library import Library
    from pepperdb.network.answers import (
        Collected,
        Contribution,
        Crosstalk,
        Difference,
        Merged,
        Outcome,
        Profile,
        Rate,
        Source,
        Unshared,
    )
    from pepperdb.network.records import Complex, Fate, Member, Reaction, RestingSet, Run, Status
    from pepperdb.pictures.drawing import draw
    from pepperdb.project import Project
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.simulation.sweep import Sweep
    from pepperdb.simulation.verdict import Held, Missed, Verdict
    from pepperdb.verification.results import Counterexample, Verification

__version__ = VERSION
__all__ = [
    "Collected",
    "Complex",
    "Contribution",
    "Counterexample",
    "Crosstalk",
    "Difference",
    "Domain",
    "Execution",
    "Fate",
    "GivenReaction",
    "Held",
    "InputError",
    "Library",
    "LibraryError",
    "Limits",
    "Member",
    "Merged",
    "Missed",
    "Model",
    "Outcome",
    "PepperdbError",
    "PepperdbWarning",
    "Profile",
    "Project",
    "Rate",
    "Reaction",
    "RestingSet",
    "Run",
    "Source",
    "Species",
    "Status",
    "Strand",
    "Sweep",
    "System",
    "TimeCourse",
    "Unshared",
    "Verdict",
    "Verification",
    "draw",
    "errors",
]

_HOMES = {
    "Domain": "chemistry.system",
    "GivenReaction": "chemistry.system",
    "Species": "chemistry.system",
    "Strand": "chemistry.system",
    "System": "chemistry.system",
    "Library": "library",
    "Collected": "network.answers",
    "Contribution": "network.answers",
    "Crosstalk": "network.answers",
    "Difference": "network.answers",
    "Merged": "network.answers",
    "Outcome": "network.answers",
    "Profile": "network.answers",
    "Rate": "network.answers",
    "Source": "network.answers",
    "Unshared": "network.answers",
    "Complex": "network.records",
    "Fate": "network.records",
    "Member": "network.records",
    "Reaction": "network.records",
    "RestingSet": "network.records",
    "Run": "network.records",
    "Status": "network.records",
    "draw": "pictures.drawing",
    "Project": "project",
    "TimeCourse": "simulation.course",
    "Sweep": "simulation.sweep",
    "Held": "simulation.verdict",
    "Missed": "simulation.verdict",
    "Verdict": "simulation.verdict",
    "Counterexample": "verification.results",
    "Verification": "verification.results",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'pepperdb' has no attribute {name!r}")
        return getattr(import_module(f"pepperdb.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
