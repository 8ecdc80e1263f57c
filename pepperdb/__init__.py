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
        Found,
        Merged,
        Outcome,
        Overview,
        Profile,
        Rate,
        Source,
        SourceColumns,
        Unshared,
    )
    from pepperdb.network.arrays import Arrays, ReactionArrays, SpeciesArrays
    from pepperdb.network.records import Complex, Fate, Member, Reaction, RestingSet, Run, Status
    from pepperdb.pictures.drawing import draw
    from pepperdb.project import Project
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.simulation.sweep import Sweep
    from pepperdb.simulation.verdict import Held, Missed, Verdict
    from pepperdb.verification.results import Counterexample, Verification

__version__ = VERSION
__all__ = [
    "Arrays",
    "Collected",
    "Complex",
    "Contribution",
    "Counterexample",
    "Crosstalk",
    "Difference",
    "Domain",
    "Execution",
    "Fate",
    "Found",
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
    "Overview",
    "PepperdbError",
    "PepperdbWarning",
    "Profile",
    "Project",
    "Rate",
    "Reaction",
    "ReactionArrays",
    "RestingSet",
    "Run",
    "Source",
    "SourceColumns",
    "Species",
    "SpeciesArrays",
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
    "Arrays": "network.arrays",
    "Collected": "network.answers",
    "Complex": "network.records",
    "Contribution": "network.answers",
    "Counterexample": "verification.results",
    "Crosstalk": "network.answers",
    "Difference": "network.answers",
    "Domain": "chemistry.system",
    "Fate": "network.records",
    "Found": "network.answers",
    "GivenReaction": "chemistry.system",
    "Held": "simulation.verdict",
    "Library": "library",
    "Member": "network.records",
    "Merged": "network.answers",
    "Missed": "simulation.verdict",
    "Outcome": "network.answers",
    "Overview": "network.answers",
    "Profile": "network.answers",
    "Project": "project",
    "Rate": "network.answers",
    "Reaction": "network.records",
    "ReactionArrays": "network.arrays",
    "RestingSet": "network.records",
    "Run": "network.records",
    "Source": "network.answers",
    "SourceColumns": "network.answers",
    "Species": "chemistry.system",
    "SpeciesArrays": "network.arrays",
    "Status": "network.records",
    "Strand": "chemistry.system",
    "Sweep": "simulation.sweep",
    "System": "chemistry.system",
    "TimeCourse": "simulation.course",
    "Unshared": "network.answers",
    "Verdict": "simulation.verdict",
    "Verification": "verification.results",
    "draw": "pictures.drawing",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'pepperdb' has no attribute {name!r}")
        return getattr(import_module(f"pepperdb.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
