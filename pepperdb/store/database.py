"""A library in this release's format: finding, creating and upgrading it, and writing to it."""

import os
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Literal

from pepperdb.errors import (
    InputError,
    LibraryError,
    LibraryFormatError,
    NotFoundError,
    PepperdbWarning,
)
from pepperdb.store import recovery, revisions, schema
from pepperdb.store.connection import SqliteFile
from pepperdb.store.opening import Opened
from pepperdb.store.statements import Row as Row

Journal = Literal["wal", "rollback"]

_JOURNAL_PRAGMAS = {"wal": "wal", "rollback": "delete"}
_CACHE_KIB = 256 * 1024
# Each commit of a large run rewrites most of the index of hashes, so the log is folded in seldom.
_LOG_PAGES = 64 * 1024


class Database(SqliteFile):
    """A library in a file, or in memory. A missing file is made by the first write.

    A library in an older format is upgraded when it is first used. If it cannot be, it is
    read through an upgraded temporary copy.
    """

    def __init__(
        self, path: Path | None, *, journal: Journal | None = None, wait: bool = False
    ) -> None:
        if journal is not None and journal not in _JOURNAL_PRAGMAS:
            raise InputError(f"Unknown journal {journal!r}: expected wal or rollback.")
        super().__init__(path, wait=wait)
        self._journal = journal
        self._upgrades = True
        self._copied_at: object = None

    def revision(self) -> str | None:
        """Return the format version, or None where there is no library yet."""
        if self._connection is None and self.path and not os.path.exists(self.path):
            return None
        return revisions.revision_of(self)

    def exists(self) -> bool:
        """Tell whether there is a library yet, and make it readable in this release's format."""
        if self._copy_is_stale():
            self.disconnect()
        revision = self.revision()
        if revision not in (None, schema.REVISION):
            self._catch_up(str(revision))
        return revision is not None

    def require(self) -> None:
        """Fail unless there is a library."""
        if not self.exists():
            if self.path:
                raise NotFoundError.of_library(self.name)
            with self.writing():
                pass

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Write as the only writer. An error undoes everything since the last checkpoint."""
        if self._opened and self._opened.refusal and not self._cursors:
            self._reopen()  # What stood in the way may be gone.
        self.exists()  # Others wait for an upgrade, but not for the lock that is taken next.
        with self.locked():
            if self._connection is None:
                self._connect(create=True)
            new = not self.exists()
            if self.opened.refusal:
                raise self.opened.refusal
            self._prepare_to_write(new)
            with self.transaction():
                if new:
                    self._fold_next = False  # There is no earlier copy to tell this file from.
                    self._create()
                yield

    @contextmanager
    def as_stored(self) -> Iterator[SqliteFile]:
        """Yield the library in the format that its file has. Fail if there is none."""
        if self.path is None:
            self.require()
            yield self
            return
        with closing(SqliteFile(self.path, wait=self._wait)) as file:
            if revisions.revision_of(file) is None:
                raise NotFoundError.of_library(self.name)
            yield file

    @contextmanager
    def left_as_it_is(self) -> Iterator[None]:
        """Read the library, which must exist, and do not upgrade its file."""
        self._upgrades = False
        try:
            self.require()
        finally:
            self._upgrades = True
        with self.reading():
            yield

    def _reopen(self) -> None:
        self.disconnect()
        self.exists()

    def _copy_is_stale(self) -> bool:
        """Tell whether an old library has changed since it was copied, and has come to rest."""
        if not (self.path and self._copied_at) or self._cursors:
            return False
        path = self.path.resolve()
        return recovery.state(path)[0] != self._copied_at and not recovery.in_use(path)

    def disconnect(self) -> None:
        """Let go of the file, or of its temporary copy."""
        super().disconnect()
        self._copied_at = None

    def _catch_up(self, revision: str) -> None:
        from pepperdb.store import upgrade

        revisions.require_known(self.name, revision)
        refusal = self.opened.refusal
        if refusal is None and self._upgrades:
            try:
                if backup := upgrade.upgrade(self):
                    warnings.warn(
                        f"{self.name} was upgraded to format {schema.REVISION}, which older "
                        f"releases cannot open. It is kept as it was in {backup}.",
                        PepperdbWarning,
                        stacklevel=1,
                    )
            except LibraryError as error:
                refusal = error
            if self.revision() == schema.REVISION:
                self._unfolded_told = False
                return
        refusal = refusal or LibraryFormatError(f"{self.name} is in the older format {revision}.")
        state = self.path and recovery.state(self.path.resolve())[0]
        self._use(Opened(upgrade.temporary_copy(self, _CACHE_KIB), refusal=refusal))
        self._copied_at = state
        try:
            with self.transaction():
                upgrade.migrate(self)
        except BaseException:
            self.disconnect()
            raise

    def _prepare_to_write(self, new: bool) -> None:
        self.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if self.path is None:
            return
        mode = self.value("PRAGMA journal_mode")
        wanted = _JOURNAL_PRAGMAS[self._journal or "wal"] if self._journal or new else mode
        if wanted != mode and self.value(f"PRAGMA journal_mode = {wanted}") != wanted:
            raise LibraryError(
                f"SQLite cannot give {self.name} the journal mode {wanted}. "
                "On a network file system, pass `journal='rollback'`."
            )
        self.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
        # With a log, NORMAL can lose the last commit in a power cut, but never damages the file.
        self.execute(f"PRAGMA synchronous = {'NORMAL' if wanted == 'wal' else 'FULL'}")

    def _create(self) -> None:
        """Make the tables that the migrations would, without the time to import Alembic."""
        schema.metadata.create_all(self.connection, checkfirst=False)
        self.execute(
            "CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL, "
            "CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))"
        )
        self.execute("INSERT INTO alembic_version VALUES (:revision)", revision=schema.REVISION)
        self.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")


def project_names(path: Path) -> list[str]:
    """Return the names of a library's projects, without upgrading it."""
    with closing(Database(path)) as database:
        # The name of a scratch project starts with a blank.
        sql = "SELECT name FROM project WHERE name NOT LIKE ' %' ORDER BY name"
        return database.column(sql) if database.revision() else []
