"""Running SQL. A list among the parameters is bound as JSON, to be read with json_each."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import chain
from typing import Any

from sqlalchemy import Connection, CursorResult, Table

Row = Sequence[Any]

# Many rows to a statement are twice as fast as one. This stays far below any parameter limit.
_ROWS_PER_INSERT = 64


class Statements(ABC):
    """The part of `Database` that runs statements."""

    def __init__(self) -> None:
        self._cursors: set[CursorResult[Any]] = set()

    @property
    @abstractmethod
    def connection(self) -> Connection:
        """The open connection."""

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

    def insert_values(
        self, table: Table, values: list[Any], *, on_conflict: str = "FAIL", model_id: int = 0
    ) -> int:
        """Insert whole rows, given end to end in one list, and return how many went in.

        With a `model_id`, the rows leave out that column. Any failure rolls the transaction back,
        so FAIL is safe. It spares SQLite the journal that it would keep to undo one statement.
        """
        start = inserted = 0
        for count in (_ROWS_PER_INSERT, 1):
            sql, step = _insertion(table, count, on_conflict, model_id)
            stop = len(values) - len(values) % step
            inserted += self.execute_many(
                sql, [tuple(values[at : at + step]) for at in range(start, stop, step)]
            )
            start = stop
        return inserted


@lru_cache(maxsize=256)
def _insertion(table: Table, count: int, on_conflict: str, model_id: int) -> tuple[str, int]:
    """Return the statement that inserts this many rows, and its number of parameters."""
    row = [f"{model_id:d}" if model_id and c.name == "model_id" else "?" for c in table.columns]
    rows = ", ".join([f"({', '.join(row)})"] * count)
    return f"INSERT OR {on_conflict} INTO {table.name} VALUES {rows}", count * row.count("?")


def _bound(parameters: dict[str, object]) -> dict[str, object]:
    return {
        name: json.dumps(value) if isinstance(value, list) else value
        for name, value in parameters.items()
    }
