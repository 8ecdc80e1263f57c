"""Reads and buffered writes of one model's facts."""

import json
import math
from collections.abc import Sequence
from typing import Final

from pepperdb.errors import LibraryDamagedError
from pepperdb.network.graph import Node
from pepperdb.store import fact_rows, schema
from pepperdb.store.database import Database, Row
from pepperdb.store.draft import Draft, new_nodes
from pepperdb.store.draft import StoredReaction as StoredReaction
from pepperdb.store.fact_rows import COMPLEX_WIDTH, HASH, KERNEL, SEQUENCES, Rows, States

# Upstream SQLite allows 32,766 parameters to a statement.
_HASHES_PER_QUERY: Final = 4096
# Beyond this many complexes, SQLite's page cache grows by what each takes in the index of hashes.
_LARGE: Final = 1_000_000
_INDEX_BYTES: Final = 40
_LARGE_CACHE_BYTES: Final = 256_000_000
_MOST_CACHE_BYTES: Final = 1_200_000_000

_COMPLEX_COLUMNS: Final = """
    SELECT c.id, c.kernel, e.complex_id IS NOT NULL, e.scc_id, s.resting, e.share,
           p.complex_id IS NOT NULL
"""
_COMPLEX_JOINS: Final = """
    LEFT JOIN expansion e ON e.model_id = {model:d} AND e.complex_id = c.id
    LEFT JOIN scc s ON s.model_id = e.model_id AND s.id = e.scc_id
    LEFT JOIN project_complex p ON p.project_id = {project:d} AND p.complex_id = c.id
"""

REACTION_COLUMNS: Final = """
    r.id, r.type, r.reactant1, r.reactant2, r.product1, r.product2, r.further_products,
    r.rate, r.fast
"""


def number_or_nan(value: float | None) -> float:
    """SQLite stores NaN, our mark for a value that could not be computed, as NULL."""
    return math.nan if value is None else value


def fate_key(text: str) -> tuple[int, ...]:
    """Read the `resting_sets` column of `fate`."""
    return tuple([int(number) for number in text[1:-1].split(",")])


class Facts(Draft):
    """A model's facts in the library. New ones wait for `flush`, but get their ids at once.

    `project_id` is the project whose members are marked as admitted, or 0 for none.
    """

    def __init__(self, database: Database, model_id: int, project_id: int) -> None:
        super().__init__()
        self.database = database
        self.model_id = model_id
        self._joins = _COMPLEX_JOINS.format(model=model_id, project=project_id)
        self.last_complex = database.value("SELECT max(id) FROM complex") or 0
        self.last_reaction = database.value("SELECT max(id) FROM reaction") or 0
        self.delivered: list[tuple[Rows, States]] = []

    def complexes(
        self, kernels: list[str], lengths: list[str], hashes: list[bytes], sequences: list[bytes]
    ) -> list[Node]:
        """Return distinct complexes, storing those that are new."""
        nodes = new_nodes(self.last_complex + 1, kernels, hashes)
        for at, node in self.add_complexes(fact_rows.complexes(nodes, lengths, sequences)).items():
            nodes[at] = node
        return nodes

    def add_complexes(self, rows: Rows) -> dict[int, Node]:
        """Store distinct complexes whose ids follow `last_complex`. Return the known ones by index.

        All are inserted, and only those that SQLite turns away are looked up. A new complex thus
        costs one search of the index of hashes, not two.
        """
        first, count = self.last_complex + 1, len(rows) // COMPLEX_WIDTH
        known: dict[int, Node] = {}
        if self.database.insert_values(schema.complex_, rows, on_conflict="IGNORE") < count:
            sql = "SELECT json_group_array(id - :first) FROM complex WHERE id >= :first"
            added = set(json.loads(self.database.value(sql, first=first)))
            starts = [at * COMPLEX_WIDTH for at in range(count) if at not in added]
            stored = self._by_key([(rows[at + HASH], rows[at + SEQUENCES]) for at in starts])
            found = {node.kernel: node for node in stored}
            for at in starts:
                if rows[at + KERNEL] not in found:
                    raise self.damaged(f"the row of {rows[at + KERNEL]} does not match its hash")
                known[at // COMPLEX_WIDTH] = found[rows[at + KERNEL]]
            count = max(added, default=-1) + 1
        self.last_complex += count
        return known

    def deliver(self, reactions: Rows, states: States) -> None:
        """Take a worker's rows, which no read finds until `flush`. Known states are passed over."""
        self.delivered.append((reactions, states))

    def _by_key(self, keys: list[tuple[object, object]]) -> list[Node]:
        nodes: list[Node] = []
        for start in range(0, len(keys), _HASHES_PER_QUERY):
            some = keys[start : start + _HASHES_PER_QUERY]
            # Padding to a power of two leaves few distinct statements for SQLite to prepare.
            some += [(b"", b"")] * ((1 << (len(some) - 1).bit_length()) - len(some))
            source = f"""(VALUES (?, ?){", (?, ?)" * (len(some) - 1)}) k
                CROSS JOIN complex c ON c.hash = k.column1 AND c.sequences = k.column2"""
            values = tuple([part for key in some for part in key])
            sql = f"{_COMPLEX_COLUMNS} FROM {source} {self._joins}"
            nodes += _nodes(self.database.connection.exec_driver_sql(sql, values).all())
        return nodes

    def by_id(self, ids: list[int]) -> list[Node]:
        """Return these distinct complexes."""
        sql = f"""{_COMPLEX_COLUMNS} FROM complex c {self._joins}
                  WHERE c.id IN (SELECT value FROM json_each(:ids))"""
        nodes = _nodes(self.database.rows(sql, ids=ids))
        if len(nodes) < len(ids):
            raise self.damaged(f"complex {min(set(ids) - {n.id for n in nodes})} is missing")
        return nodes

    def members(self, sccs: list[int]) -> list[int]:
        """Return the members of these SCCs."""
        return self.database.column(
            """SELECT e.complex_id FROM json_each(:sccs) j
               CROSS JOIN expansion e ON e.model_id = :model AND e.scc_id = j.value""",
            sccs=sccs,
            model=self.model_id,
        )

    def reactions(self, ones: list[int], others: list[int | None]) -> list[StoredReaction]:
        """Return the reactions of each pair, in their stored order. None is no second reactant."""
        self.flush_reactions()
        rows = self.database.rows(
            f"""SELECT {REACTION_COLUMNS} FROM json_each(:pairs) j
                CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                  ON r.reactant1 = j.value >> 32 AND r.reactant2 IS nullif(j.value & 0xFFFFFFFF, 0)
                WHERE r.model_id = :model ORDER BY r.id""",
            pairs=[one << 32 | (other or 0) for one, other in zip(ones, others, strict=True)],
            model=self.model_id,
        )
        return [StoredReaction(row) for row in rows]

    def fates(self, ids: list[int]) -> dict[int, dict[tuple[int, ...], float]]:
        """Return the fates of these transient complexes."""
        fates: dict[int, dict[tuple[int, ...], float]] = {}
        for number, resting_sets, probability in self.database.rows(
            """SELECT f.complex_id, f.resting_sets, f.probability FROM json_each(:ids) j
               CROSS JOIN fate f ON f.model_id = :model AND f.complex_id = j.value""",
            ids=ids,
            model=self.model_id,
        ):
            fates.setdefault(number, {})[fate_key(resting_sets)] = number_or_nan(probability)
        return fates

    def flush(self) -> None:
        """Write the new facts into the open transaction."""
        while self.delivered:
            reactions, states = self.delivered.pop(0)
            self._insert_reactions(reactions)
            self._insert_states(states, "IGNORE")
        self.flush_reactions()
        self._insert_states(fact_rows.states(self.expansions, self.sccs), "FAIL")
        self.clear()

    def commit(self) -> None:
        """Write the new facts, and commit them."""
        self.flush()
        self.database.checkpoint()
        if self.last_complex > _LARGE:
            # New hashes land all over their index, so the whole of it should stay in memory.
            size = min(_LARGE_CACHE_BYTES + _INDEX_BYTES * self.last_complex, _MOST_CACHE_BYTES)
            self.database.execute(f"PRAGMA cache_size = -{size // 1024}")

    def flush_reactions(self) -> None:
        """Write the new reactions. A checkpoint needs all of `flush`."""
        if self.edges:
            self._insert_reactions(fact_rows.reactions(self.edges))
            self.edges = []

    def _insert_reactions(self, rows: Rows) -> None:
        fact_rows.spell(rows, fact_rows.REACTION_WIDTH, fact_rows.FURTHER)
        self.database.insert_values(schema.reaction, rows, model_id=self.model_id)

    def _insert_states(self, states: States, on_conflict: str) -> None:
        fact_rows.spell(states.fates, fact_rows.STATE_WIDTH, 1)
        for table, rows, conflict in (
            (schema.expansion, states.expansions, on_conflict),
            (schema.expansion, states.classified, "REPLACE"),
            (schema.scc, states.sccs, on_conflict),
            (schema.resting_set, states.resting_sets, on_conflict),
            (schema.fate, states.fates, on_conflict),
        ):
            self.database.insert_values(table, rows, on_conflict=conflict, model_id=self.model_id)

    def damaged(self, fault: str) -> LibraryDamagedError:
        """Return the error for facts that contradict each other."""
        return LibraryDamagedError(
            f"{self.database.name} is damaged: {fault}. Run 'pepperdb check'."
        )


def _nodes(rows: Sequence[Row]) -> list[Node]:
    nodes: list[Node] = []
    for number, kernel, expanded, scc, resting, share, admitted in rows:
        node = Node(number, kernel)
        node.expanded = bool(expanded)
        node.scc = scc or 0
        node.admitted = bool(admitted)
        if resting:
            node.rest(scc, number_or_nan(share))
        nodes.append(node)
    return nodes
