"""Bulk reads of one project as NumPy columns, in row ids and in the order of those.

Python's driver spends more on each row than SQLite does. So SQLite joins each column of many rows
into one text, which NumPy parses at once. Only floats come as rows, since text would round them.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pepperdb.store.database import Database, Row
from pepperdb.store.projects import ProjectRow

Ids = NDArray[np.int64]

_IDS_PER_QUERY = 20_000
_IN_RANGE = "p.project_id = :project AND p.{} BETWEEN :low AND :high"
_COMPLEXES = f"""
    SELECT group_concat(c.id), group_concat(hex(c.hash), ''), group_concat(c.kernel)
    FROM project_complex p CROSS JOIN complex c ON c.id = p.complex_id
    WHERE {_IN_RANGE.format("complex_id")}
"""
_RESTING = """
    SELECT group_concat(e.complex_id) FROM project_set s
    CROSS JOIN expansion e INDEXED BY expansion_by_scc
    ON e.model_id = :model AND e.scc_id = s.resting_set
    WHERE s.project_id = :project
"""
# The unary plus stops SQLite from carrying the range over to the inner table, where it would prefer
# it to the equality and scan the whole range for each row.
_FATES = f"""
    SELECT group_concat(f.complex_id), group_concat(f.resting_sets, '')
    FROM project_complex p CROSS JOIN fate f ON f.model_id = :model AND f.complex_id = +p.complex_id
    WHERE {_IN_RANGE.format("complex_id")}
"""
_OF_REACTIONS = f"""
    FROM project_reaction p CROSS JOIN reaction r ON r.id = p.reaction_id
    WHERE {_IN_RANGE.format("reaction_id")}
"""
_REACTIONS = f"""
    SELECT group_concat(r.type, char(10)), group_concat(r.fast),
           group_concat(r.reactant1), group_concat(ifnull(r.reactant2, 0)),
           group_concat(r.product1), group_concat(ifnull(r.product2, 0)),
           group_concat(ifnull(r.further_products, ''), ';')
    {_OF_REACTIONS}
"""


class ComplexColumns(NamedTuple):
    """A row for each complex. A hash is two numbers, which sort as its bytes do."""

    ids: Ids
    resting: NDArray[np.bool_]
    hashes: NDArray[np.uint64]
    kernels: NDArray[np.object_]


class ReactionColumns(NamedTuple):
    """A row for each detailed reaction. A side has a column for each place, padded with 0."""

    types: NDArray[np.object_]
    fast: NDArray[np.bool_]
    rates: NDArray[np.float64]
    reactants: Ids
    products: Ids


def complexes(database: Database, project: ProjectRow) -> ComplexColumns:
    """Read a project's complexes."""
    parts, digits, kernels = [], bytearray(), []
    for row, _ in _joined(database, project, "complex", _COMPLEXES):
        parts.append(_numbers(row[0]))
        digits += bytes.fromhex(row[1])
        kernels += row[2].split(",")
    ids = _whole(parts)
    resting = database.value(_RESTING, project=project.id, model=project.model_id)
    rests = np.isin(ids, _numbers(resting) if resting else [])
    hashes = np.frombuffer(digits, ">u8").astype(np.uint64).reshape(-1, 2)
    return ComplexColumns(ids, rests, hashes, np.array(kernels, object))


def fates(database: Database, project: ProjectRow) -> tuple[Ids, Ids]:
    """Pair each transient with each resting set of its fates. Return the two columns."""
    transients, sets = [], []
    for row, _ in _joined(database, project, "complex", _FATES):
        # No id is 0, so a 0 can mark the start of each fate.
        values = _numbers(row[1].replace("[", "0,").replace("]", ",")[:-1])
        owners = _numbers(row[0])[np.cumsum(values == 0) - 1]
        transients.append(owners[values > 0])
        sets.append(values[values > 0])
    return _whole(transients), _whole(sets)


def reactions(database: Database, project: ProjectRow) -> ReactionColumns:
    """Read a project's detailed reactions."""
    types: list[str] = []
    shared: dict[str, str] = {}  # Keeps one string for each type, rather than one for each row.
    numbers: list[list[Ids]] = [[] for _ in range(5)]
    rates = []
    further: dict[int, list[int]] = {}
    for row, scope in _joined(database, project, "reaction", _REACTIONS):
        if "[" in row[6]:
            texts = enumerate(row[6].split(";"), len(types))
            further |= {at: json.loads(text) for at, text in texts if text}
        names = row[0].split("\n")
        types += map(shared.setdefault, names, names)
        for column, text in zip(numbers, row[1:6], strict=True):
            column.append(_numbers(text))
        sql = f"SELECT r.rate {_OF_REACTIONS} ORDER BY p.reaction_id"
        rates.append(np.array(database.column(sql, **scope), float))
    reactants = np.zeros((len(types), 2), np.int64)
    products = np.zeros((len(types), 2 + max(map(len, further.values()), default=0)), np.int64)
    for place in (products[:, 1], products[:, 0], reactants[:, 1], reactants[:, 0]):
        place[:] = _whole(numbers.pop())
    for at, ids in further.items():
        products[at, 2 : 2 + len(ids)] = ids
    fast = _whole(numbers.pop()) > 0
    return ReactionColumns(np.array(types, object), fast, _whole(rates, float), reactants, products)


def _joined(
    database: Database, project: ProjectRow, kind: str, sql: str
) -> Iterator[tuple[Row, dict[str, int]]]:
    """Run a query for each range of ids in which the project has rows. Yield its parameters too."""
    following = f"""SELECT min({kind}_id) FROM project_{kind}
                    WHERE project_id = :project AND {kind}_id > :high"""
    scope = {"project": project.id, "model": project.model_id, "high": 0}
    while low := database.value(following, **scope):
        scope = scope | {"low": low, "high": low + _IDS_PER_QUERY}
        [row] = database.rows(sql, **scope)
        if row[0] is not None:
            yield row, scope


def _numbers(text: str) -> Ids:
    return np.fromstring(text, np.int64, sep=",")


def _whole(parts: list[NDArray[Any]], kind: type = np.int64) -> NDArray[Any]:
    return np.concatenate([np.zeros(0, kind), *parts])
