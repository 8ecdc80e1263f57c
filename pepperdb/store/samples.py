"""The stored facts that `check` works out again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pepperdb.store.database import Database, Row

# This keeps each string of numbers far below SQLite's limit on length.
_IDS_PER_QUERY = 1 << 21

Numbers = NDArray[np.int64]


class Form(NamedTuple):
    """A row of `complex`."""

    kernel: str
    lengths: str
    sequences: bytes


def forms(database: Database, ids: list[int]) -> dict[int, Form]:
    """Return these complexes."""
    rows = database.rows(
        """SELECT id, kernel, lengths, sequences FROM complex
           WHERE id IN (SELECT value FROM json_each(:ids))""",
        ids=ids,
    )
    return {row[0]: Form(*row[1:]) for row in rows}


def classified(database: Database) -> Numbers:
    """Return a row for each classified complex: its model, its id and its SCC."""
    source = "model m CROSS JOIN expansion e ON e.model_id = m.id AND e.scc_id IS NOT NULL"
    return _table(database, ["m.id", "complex_id", "scc_id"], source, "complex", "complex_id")


def fast_steps(database: Database) -> Numbers:
    """Return a row for each fast one-to-one reaction: its model, reactant and product."""
    columns = ["model_id", "reactant1", "product1"]
    return _table(database, columns, "reaction", "reaction", "id", "fast AND product2 IS NULL")


def pairs(database: Database) -> Numbers:
    """Return a row for each bimolecular reaction: its model and reactants, in order of model."""
    columns = ["model_id", "reactant1", "reactant2"]
    rows = _table(database, columns, "reaction", "reaction", "id", "reactant2 IS NOT NULL")
    return rows[np.argsort(rows[:, 0], kind="stable")]


def expanded(database: Database, model_id: int) -> Numbers:
    """Return the complexes whose unimolecular reactions are stored."""
    sql = "SELECT group_concat(complex_id) FROM expansion WHERE model_id = :id"
    return _numbers(database.value(sql, id=model_id))


def transients(database: Database, model_id: int) -> Numbers:
    """Return the complexes that have fates."""
    sql = """SELECT group_concat(complex_id)
             FROM (SELECT DISTINCT complex_id FROM fate WHERE model_id = :id)"""
    return _numbers(database.value(sql, id=model_id))


def holders(database: Database, model_id: int, reactants: list[list[int]]) -> Sequence[Row]:
    """Return for each list of one or two complexes a project that holds them, or None."""
    return database.rows(
        """SELECT (SELECT j.id FROM project j
                   CROSS JOIN project_complex a ON a.project_id = j.id AND a.complex_id = r.one
                   CROSS JOIN project_complex b ON b.project_id = j.id AND b.complex_id = r.other
                   WHERE j.model_id = :model)
           FROM (SELECT json_extract(value, '$[0]') AS one, json_extract(value, '$[#-1]') AS other
                 FROM json_each(:reactants) ORDER BY key) r""",
        model=model_id,
        reactants=reactants,
    )


def _table(
    database: Database, columns: list[str], source: str, counted: str, key: str, where: str = "true"
) -> Numbers:
    """Read columns of integers as text, which is several times as fast as a tuple for each row."""
    selected = ", ".join(f"group_concat({column})" for column in columns)
    sql = f"SELECT {selected} FROM {source} WHERE {where} AND {key} BETWEEN :first AND :last"
    parts = [np.zeros((0, len(columns)), np.int64)]
    start = database.value(f"SELECT min(id) FROM {counted}")
    while start is not None:
        last = start + _IDS_PER_QUERY
        [texts] = database.rows(sql, first=start, last=last)
        parts.append(np.column_stack([_numbers(text) for text in texts]))
        start = database.value(f"SELECT min(id) FROM {counted} WHERE id > :last", last=last)
    return np.concatenate(parts)


def _numbers(text: str | None) -> Numbers:
    return np.fromstring(text or "", np.int64, sep=",")
