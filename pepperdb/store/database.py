"""The connection to a library: opening, creating, transactions and statements."""

import json
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import Connection, CursorResult, StaticPool, Table, create_engine, event
from sqlalchemy.engine import ExceptionContext

from pepperdb.errors import (
    InputError,
    LibraryBusyError,
    LibraryError,
    LibraryFormatError,
    NotFoundError,
)
from pepperdb.store import schema
from pepperdb.store.failures import library_error
from pepperdb.store.lock import writer_lock
from pepperdb.store.revisions import format_error

Journal = Literal["wal", "rollback"]
Row = Sequence[Any]

_JOURNAL_PRAGMAS = {"wal": "wal", "rollback": "delete"}
_BUSY_SECONDS = 30.0
_CACHE_KIB = 256 * 1024
# Each commit of a large run rewrites most of the index of hashes, so the log is folded in seldom.
_LOG_PAGES = 64 * 1024
# Many rows to a statement are twice as fast as one. This stays far below any parameter limit.
_ROWS_PER_INSERT = 64


class Database:
    """One SQLite file, or a library in memory. A missing file is made by the first write."""

    def __init__(
        self, path: Path | None, *, journal: Journal | None = None, wait: bool = False
    ) -> None:
        if journal is not None and journal not in _JOURNAL_PRAGMAS:
            raise InputError(f"Unknown journal {journal!r}: expected wal or rollback.")
        self.path = path
        self.name = str(path or "the library")
        self._journal = journal
        self._wait = wait
        self._connection: Connection | None = None
        self._closed = False
        self._writing = False
        self._announce: Callable[[int | None], None] | None = None
        self._frozen_at: int | None = None
        self._cursors: set[CursorResult[Any]] = set()

    # Opening and closing

    @property
    def connection(self) -> Connection:
        """The open connection."""
        return self._connection or self._connect(create=False)

    def revision(self) -> str | None:
        """Return the format version, or None where there is no library yet."""
        if self._connection is None and self.path and not os.path.exists(self.path):
            return None
        # One query, since another process may be creating the library.
        [(application, tables)] = self.rows(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id"
        )
        if application == schema.APPLICATION_ID:
            return str(self.value("SELECT version_num FROM alembic_version"))
        if application or tables:
            raise LibraryFormatError(
                f"{self.name} is some other program's SQLite database, not a pepperdb library."
            )
        return None

    def exists(self) -> bool:
        """Tell whether there is a library yet. One in another format is an error."""
        revision = self.revision()
        if revision is not None and revision != schema.REVISION:
            raise format_error(self.name, revision)
        return revision is not None

    def require(self) -> None:
        """Fail unless there is a library in this release's format."""
        if not self.exists():
            if self.path:
                raise NotFoundError.of_library(self.name)
            with self.writing():
                pass

    def close(self) -> None:
        """Close the connection. The last one to close folds the log into the one file."""
        self._closed = True
        while self._cursors:
            self._cursors.pop().close()
        if self._connection is not None:
            self._connection.close()
            self._connection.engine.dispose()
            self._connection = None

    def _connect(self, *, create: bool) -> Connection:
        if self._closed:
            raise LibraryError(f"Cannot use {self.name} after it was closed.")
        address = self.address(create=create)
        if "immutable" in address and self.path:
            self._frozen_at = self.path.stat().st_mtime_ns
        engine = create_engine(
            "sqlite://",
            # Python's driver begins no transaction for DDL, so we emit BEGIN ourselves.
            creator=lambda: sqlite3.connect(
                address, timeout=_BUSY_SECONDS, isolation_level=None, uri=True
            ),
            poolclass=StaticPool,
            isolation_level="AUTOCOMMIT",
        )
        event.listen(engine, "handle_error", self._translate)
        self._connection = engine.connect()
        return self._connection

    def address(self, *, create: bool = False, read_only: bool = False) -> str:
        """Return the URI by which SQLite opens this library."""
        if self.path is None:
            return "file::memory:"
        path = self.path.resolve()
        if os.path.isdir(path):
            raise InputError(f"{self.name} is a folder. A library is one file, such as pepper.db.")
        if create:
            return f"{path.as_uri()}?mode=rwc"
        if not os.path.exists(path):
            raise NotFoundError.of_library(self.name)
        if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
            return f"{path.as_uri()}?mode={'ro' if read_only else 'rw'}"
        # A reader of a WAL file makes files beside it, unless it is told that nobody writes.
        live = any(os.path.exists(f"{path}-{suffix}") for suffix in ("wal", "journal"))
        return f"{path.as_uri()}?{'mode=ro' if live else 'immutable=1'}"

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
        # SQLite keeps its snapshot while any statement is unfinished. Unlike BEGIN, this nests.
        with self._cursor("SELECT 1 FROM sqlite_master", {}):
            yield
        if self.path and self._frozen_at not in (None, self.path.stat().st_mtime_ns):
            raise LibraryBusyError(f"{self.name} changed while it was being read. Try again.")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other writers out."""
        if self._writing:
            yield
            return
        with ExitStack() as stack:
            if self.path:
                if not os.path.isdir(self.path.parent):
                    raise InputError(f"Cannot make {self.name}: there is no such folder.")
                self._announce = stack.enter_context(writer_lock(self.path, wait=self._wait))
                stack.callback(setattr, self, "_announce", None)
            self._writing = True
            stack.callback(setattr, self, "_writing", False)
            yield

    def announce(self, project_id: int | None) -> None:
        """Tell `lock.running_project` which project is being run, until the lock is released."""
        if self._announce:
            self._announce(project_id)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Write as the only writer. An error undoes everything since the last checkpoint."""
        with self.locked():
            if self._connection is None:
                self._connect(create=not (self.path and os.path.exists(self.path)))
            new = not self.exists()
            self._prepare_to_write(new)
            with self.transaction():
                if new:
                    self._create()
                yield

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Commit on success, and roll back on any error."""
        self.execute("BEGIN IMMEDIATE")
        try:
            yield
            self.execute("COMMIT")
        finally:
            if self.driver.in_transaction:
                self.execute("ROLLBACK")

    def checkpoint(self) -> None:
        """Commit, and go on writing."""
        with self.between_transactions():
            pass

    @contextmanager
    def between_transactions(self) -> Iterator[None]:
        """Commit, do what cannot be done in a transaction, and go on writing."""
        self.execute("COMMIT")
        yield
        self.execute("BEGIN IMMEDIATE")

    @property
    def driver(self) -> sqlite3.Connection:
        """The driver's own connection, for what SQL cannot ask."""
        driver = self.connection.connection.driver_connection
        assert isinstance(driver, sqlite3.Connection)
        return driver

    def _prepare_to_write(self, new: bool) -> None:
        self.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if self.path is None:
            return
        mode = self.value("PRAGMA journal_mode")
        wanted = _JOURNAL_PRAGMAS[self._journal or "wal"] if self._journal or new else mode
        if wanted != mode and self.value(f"PRAGMA journal_mode = {wanted}") != wanted:
            raise LibraryError(
                f"SQLite cannot give {self.name} the journal mode {wanted}. "
                "On a network file system, pass --journal rollback."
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

    # Statements. A list among the parameters is bound as JSON, to be read with json_each.

    def execute(self, sql: str, **parameters: object) -> int:
        """Run a statement, and return how many rows it changed."""
        with closing(self.connection.exec_driver_sql(sql, _bound(parameters))) as result:
            return result.rowcount

    def rows(self, sql: str, **parameters: object) -> Sequence[Row]:
        """Return all rows of a query."""
        return self.connection.exec_driver_sql(sql, _bound(parameters)).all()

    def column(self, sql: str, **parameters: object) -> list[Any]:
        """Return the first column of a query."""
        return [row[0] for row in self.rows(sql, **parameters)]

    def value(self, sql: str, **parameters: object) -> Any:
        """Return the first value of a query, or None."""
        return self.connection.exec_driver_sql(sql, _bound(parameters)).scalar()

    def batches(self, sql: str, **parameters: object) -> Iterator[Sequence[Row]]:
        """Stream the rows of a query, some at a time."""
        with self._cursor(sql, parameters) as result:
            while self.connection and (batch := result.fetchmany(2000)):  # Raises once closed.
                yield batch

    @contextmanager
    def _cursor(self, sql: str, parameters: dict[str, object]) -> Iterator[CursorResult[Any]]:
        """Hold a query open. A stream may be abandoned, so `close` can end it too."""
        result = self.connection.exec_driver_sql(sql, _bound(parameters))
        self._cursors.add(result)
        try:
            yield result
        finally:
            if result in self._cursors:
                self._cursors.remove(result)
                result.close()

    def execute_many(self, sql: str, rows: Sequence[tuple[object, ...]]) -> int:
        """Run a statement with positional parameters for each row. Return the rows changed."""
        return self.connection.exec_driver_sql(sql, rows).rowcount if rows else 0

    def insert(self, table: Table, rows: Iterable[Row], *, on_conflict: str = "FAIL") -> None:
        """Insert whole rows."""
        self.insert_values(table, list(chain.from_iterable(rows)), on_conflict=on_conflict)

    def insert_values(self, table: Table, values: list[Any], *, on_conflict: str = "FAIL") -> int:
        """Insert whole rows, given end to end in one list, and return how many went in.

        Any failure rolls the transaction back, so FAIL is safe. It spares SQLite the journal that
        it would keep in order to undo one statement.
        """
        width = len(table.columns)
        row = f"({', '.join('?' * width)})"
        start = inserted = 0
        for count in (_ROWS_PER_INSERT, 1):
            step = count * width
            stop = len(values) - len(values) % step
            inserted += self.execute_many(
                f"INSERT OR {on_conflict} INTO {table.name} VALUES {', '.join([row] * count)}",
                [tuple(values[at : at + step]) for at in range(start, stop, step)],
            )
            start = stop
        return inserted


def _bound(parameters: dict[str, object]) -> dict[str, object]:
    return {
        name: json.dumps(value) if isinstance(value, list) else value
        for name, value in parameters.items()
    }
