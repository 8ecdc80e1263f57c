"""The connection to a library's file: its lock, its transactions, and the folding of its log."""

import os
import sqlite3
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from sqlalchemy import Connection, StaticPool, create_engine, event
from sqlalchemy.engine import ExceptionContext

from pepperdb.errors import (
    DiskFullError,
    InputError,
    LibraryBusyError,
    LibraryError,
    PepperdbWarning,
)
from pepperdb.store import driver, recovery
from pepperdb.store.failures import library_error, unfolded
from pepperdb.store.lock import writer_lock
from pepperdb.store.logs import next_stamp
from pepperdb.store.opening import Opened, open_file
from pepperdb.store.statements import Statements


class SqliteFile(Statements):
    """One SQLite file, or a database in memory, in whatever format. It is opened on first use."""

    def __init__(self, path: Path | None, *, wait: bool = False) -> None:
        super().__init__()
        driver.require_sqlite()
        self.path = path
        self.name = str(path or "the library")
        self._wait = wait
        self._connection: Connection | None = None
        self._opened: Opened | None = None
        self._closed = False
        self._locked = False
        self._announce: Callable[[int | None], None] | None = None
        self._fold_next = False
        self._unfolded_told = False

    # Opening and closing

    @property
    def connection(self) -> Connection:
        """The open connection."""
        return self._connection or self._connect(create=False)

    @property
    def opened(self) -> Opened:
        """How the file was opened."""
        assert self.connection and self._opened  # noqa: PT018
        return self._opened

    @property
    def driver(self) -> sqlite3.Connection:
        """The driver's own connection, for what SQL cannot ask."""
        return self.opened.driver

    def close(self) -> None:
        """Close the connection. The last one to close folds the log into the one file."""
        opened = self._opened
        self._closed = True
        self.disconnect()
        if not (self.path and opened) or self._unfolded_told:
            return
        # SQLite does not report a failure to fold as it closes.
        if opened.refusal is None or isinstance(opened.refusal, DiskFullError):
            path = Path(os.path.realpath(self.path))
            if not recovery.in_use(path) and recovery.has_commits(path):
                warnings.warn(unfolded(self.name), PepperdbWarning, stacklevel=1)

    def twin(self) -> "SqliteFile | None":
        """Return another reader of the same file, for another thread, if there can be one."""
        if self.opened.address is None:
            return None
        twin = SqliteFile(None)
        twin.name = self.name
        twin._use(Opened(driver.connect_for_thread(self.opened.address)))
        return twin

    def disconnect(self) -> None:
        """Let go of the file. The next statement opens it afresh."""
        while self._cursors:
            self._cursors.pop().close()
        if self._connection is not None:
            self._connection.close()
            self._connection.engine.dispose()
        self._connection = self._opened = None

    def _connect(self, *, create: bool) -> Connection:
        if self._closed:
            raise LibraryError(f"Cannot use {self.name} after it was closed.")
        if self.path is None:
            return self._use(Opened(driver.connect("file::memory:")))
        return self._use(open_file(self.path, self.name, create=create))

    def _use(self, opened: Opened) -> Connection:
        self.disconnect()
        engine = create_engine(
            "sqlite://",
            creator=lambda: opened.driver,
            poolclass=StaticPool,
            isolation_level="AUTOCOMMIT",
        )
        event.listen(engine, "handle_error", self._translate)
        self._opened, self._connection = opened, engine.connect()
        return self._connection

    def _translate(self, context: ExceptionContext) -> BaseException | None:
        error = context.original_exception
        if not isinstance(error, sqlite3.Error):
            # After Ctrl-C SQLAlchemy would drop the connection, and a library in memory with it.
            context.is_disconnect = False
            return None
        return library_error(self.name, error)

    # Transactions

    @contextmanager
    def reading(self) -> Iterator[None]:
        """See one state of the library throughout, whatever other processes write."""
        if self._connection and not self._cursors and self._thawed():
            self._reopen()
        # SQLite keeps its snapshot while any statement is unfinished. Unlike BEGIN, this nests.
        with self._cursor("SELECT 1 FROM sqlite_master", {}):
            yield
        self.require_unchanged()

    def require_unchanged(self) -> None:
        """Fail if what was just read without locks may have changed meanwhile."""
        if self._thawed():
            raise LibraryBusyError(f"{self.name} changed while it was being read. Try again.")

    def _thawed(self) -> bool:
        """Tell whether files that are read without locks have changed since they were opened."""
        frozen = self._opened.frozen if self._opened else ()
        if not (self.path and frozen):
            return False
        return recovery.state(Path(os.path.realpath(self.path)))[: len(frozen)] != frozen

    def _reopen(self) -> None:
        self.disconnect()

    @contextmanager
    def locked(self, *, upgrading: bool = False) -> Iterator[None]:
        """Keep other writers out, and at the end leave all that was written in the one file."""
        if self._locked:
            yield
            return
        with ExitStack() as stack:
            if self.path:
                if not os.path.isdir(self.path.parent):
                    raise InputError(f"Cannot make {self.name}: there is no such folder.")
                lock = writer_lock(self.path, wait=self._wait, upgrading=upgrading)
                self._announce = stack.enter_context(lock)
                stack.callback(setattr, self, "_announce", None)
            self._locked = self._fold_next = True
            stack.callback(setattr, self, "_locked", False)
            yield
            self._fold()

    def announce(self, project_id: int | None) -> None:
        """Tell `lock.running_project` which project is being run, until the lock is released."""
        if self._announce:
            self._announce(project_id)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Commit on success, and roll back on any error."""
        try:
            self._begin()
            yield
            self.execute("COMMIT")
        except sqlite3.Error as error:
            raise library_error(self.name, error) from error
        finally:
            if self._opened and self._opened.driver.in_transaction:
                self.execute("ROLLBACK")

    def checkpoint(self) -> None:
        """Commit, and go on writing."""
        with self.between_transactions():
            pass

    @contextmanager
    def between_transactions(self) -> Iterator[None]:
        """Commit, do what cannot be done in a transaction, and go on writing."""
        self.execute("COMMIT")
        if self._fold_next:
            # This moves the file's stamp on, so the rest of the log fits no earlier copy of it.
            self._fold()
        yield
        self._begin()

    def _begin(self) -> None:
        self.execute("BEGIN IMMEDIATE")
        if self.path:
            stamp = next_stamp(self.value("PRAGMA main.user_version"))
            self.execute(f"PRAGMA main.user_version = {stamp}")

    def _fold(self) -> None:
        """Move the log into the file. What readers still need is folded by the last of them."""
        self._fold_next = False
        if not (self.path and self._opened) or self._opened.refusal or self._cursors:
            return
        self.execute("PRAGMA busy_timeout = 0")
        try:
            self.rows("PRAGMA main.wal_checkpoint(TRUNCATE)")
            self._unfolded_told = False
        except LibraryBusyError:
            pass
        except DiskFullError as error:
            self._unfolded_told = True
            raise DiskFullError(unfolded(self.name)) from error
        finally:
            self.execute(f"PRAGMA busy_timeout = {1000 * driver.BUSY_SECONDS:.0f}")
