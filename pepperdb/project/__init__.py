"""A project: a named set of initial complexes in a library, with a model."""

from pepperdb.project.building import Building
from pepperdb.project.exporting import Exporting
from pepperdb.project.reporting import Reporting
from pepperdb.project.verifying import Verifying


class Project(Building, Exporting, Reporting, Verifying):
    """A handle on a project, which `Library` gives out. It always shows the library as it is now.

    A species is given by name, by a prefix of its hash, or by its kernel string in any rotation.
    Any member stands for its resting set. Units are molar and seconds.
    """
