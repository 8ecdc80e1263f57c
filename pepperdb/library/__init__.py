"""A library: one SQLite file of facts and projects."""

from pepperdb.library.building import Building
from pepperdb.library.keeping import Keeping
from pepperdb.library.questions import Questions
from pepperdb.library.reporting import Reporting


class Library(Building, Questions, Keeping, Reporting):
    """The library at a path, or one in memory. Use it in a `with` block, and from one thread.

    A missing file is made by the first `enumerate` or `merge`. `journal="rollback"` suits network
    file systems, and the file remembers it. With `wait`, a write waits for any other writer
    rather than raise `LibraryBusyError`.
    """
