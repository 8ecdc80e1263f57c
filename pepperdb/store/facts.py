"""Reads and buffered writes of one model's facts."""

import json
import math
from collections.abc import Sequence
from typing import Any, Final

from pepperdb.errors import LibraryDamagedError
from pepperdb.network.graph import Edge, Node
from pepperdb.store import schema
from pepperdb.store.database import Database, Row

# Upstream SQLite allows 32,766 parameters to a statement.
_HASHES_PER_QUERY: Final = 4096
# SQLite takes NaN for NULL. The driver binds floats and bytearrays at once, but first looks for an
# adapter for None and bytes.
_NULL: Final = math.nan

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


class StoredReaction:
    """A row of `reaction`, as `REACTION_COLUMNS` selects it."""

    def __init__(self, row: Row) -> None:
        number, move, reactant1, reactant2, product1, product2, further, rate, fast = row
        self.id: int = number
        self.type: str = move
        self.reactants: list[int] = [reactant1] if reactant2 is None else [reactant1, reactant2]
        self.products: list[int] = [product1] if product2 is None else [product1, product2]
        if further is not None:
            self.products += json.loads(further)
        self.rate: float = rate
        self.fast = bool(fast)


def number_or_nan(value: float | None) -> float:
    """SQLite stores NaN, our mark for a value that could not be computed, as NULL."""
    return math.nan if value is None else value


def fate_key(text: str) -> tuple[int, ...]:
    """Read the `resting_sets` column of `fate`."""
    return tuple([int(number) for number in text[1:-1].split(",")])


class Facts:
    """Hands out ids at once, and holds new rows until `flush`. Reads see only flushed rows.

    `project_id` is the project whose members are marked as admitted, or 0 for none.
    """

    def __init__(self, database: Database, model_id: int, project_id: int) -> None:
        self.database = database
        self.model_id = model_id
        self._joins = _COMPLEX_JOINS.format(model=model_id, project=project_id)
        self._last_complex: int = database.value("SELECT max(id) FROM complex") or 0
        self._last_reaction: int = database.value("SELECT max(id) FROM reaction") or 0
        self._reactions: list[Any] = []
        self._waiting_pairs: set[int] = set()
        self._sccs: list[Any] = []
        self._resting_sets: list[Any] = []
        self._expanded: dict[int, Node] = {}
        self._classified_later: list[Node] = []

    def complexes(
        self,
        kernels: list[str],
        lengths: list[str],
        hashes: list[bytes],
        sequences: list[bytes] | None = None,
    ) -> list[Node]:
        """Return distinct complexes, storing those that are new. `sequences` has their digests.

        All are inserted, and only those that SQLite turns away are looked up. A new complex thus
        costs one search of the index of hashes, not two.
        """
        first = self._last_complex + 1
        rows: list[Any] = []
        nodes: list[Node] = []
        blank = bytearray()
        for at in range(len(kernels)):
            digest = bytearray(sequences[at]) if sequences else blank
            rows += [first + at, bytearray(hashes[at]), kernels[at], lengths[at], digest]
            nodes.append(Node(first + at, kernels[at]))
        if self.database.insert_values(schema.complex_, rows, on_conflict="IGNORE") == len(nodes):
            self._last_complex += len(nodes)
            return nodes
        new = set(self.database.column("SELECT id FROM complex WHERE id >= :first", first=first))
        self._last_complex = max(new, default=self._last_complex)
        old = [at for at in range(len(nodes)) if first + at not in new]
        keys = [(hashes[at], sequences[at] if sequences else b"") for at in old]
        found = {node.kernel: node for node in self._by_key(keys)}
        for at in old:
            if kernels[at] not in found:
                raise self.damaged(f"the row of {kernels[at]} does not match its hash")
            nodes[at] = found[kernels[at]]
        return nodes

    def damaged(self, fault: str) -> LibraryDamagedError:
        """Return the error for facts that contradict each other."""
        return LibraryDamagedError(
            f"{self.database.name} is damaged: {fault}. Run 'pepperdb check'."
        )

    def _by_key(self, keys: list[tuple[bytes, bytes]]) -> list[Node]:
        nodes: list[Node] = []
        for start in range(0, len(keys), _HASHES_PER_QUERY):
            some = keys[start : start + _HASHES_PER_QUERY]
            # Few distinct statements, so that SQLite's prepared ones are used again.
            some += [(b"", b"")] * ((1 << (len(some) - 1).bit_length()) - len(some))
            source = f"""(VALUES (?, ?){", (?, ?)" * (len(some) - 1)}) k
                CROSS JOIN complex c ON c.hash = k.column1 AND c.sequences = k.column2"""
            values = tuple([bytearray(part) for key in some for part in key])
            sql = f"{_COMPLEX_COLUMNS} FROM {source} {self._joins}"
            nodes += _nodes(self.database.connection.exec_driver_sql(sql, values).all())
        return nodes

    def by_id(self, ids: list[int]) -> list[Node]:
        """Return these complexes."""
        sql = f"""{_COMPLEX_COLUMNS} FROM complex c {self._joins}
                  WHERE c.id IN (SELECT value FROM json_each(:ids))"""
        return _nodes(self.database.rows(sql, ids=ids))

    def members(self, sccs: list[int]) -> Sequence[Row]:
        """Return the SCC and id of each member of these SCCs."""
        return self.database.rows(
            """SELECT e.scc_id, e.complex_id FROM json_each(:sccs) j
               CROSS JOIN expansion e ON e.model_id = :model AND e.scc_id = j.value""",
            sccs=sccs,
            model=self.model_id,
        )

    def reactions(self, ones: list[int], others: list[int | None]) -> list[StoredReaction]:
        """Return the reactions of each pair, in their stored order. None is no second reactant."""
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

    def add_reaction(
        self, move: str, reactants: list[Node], products: list[Node], rate: float, fast: bool
    ) -> Edge:
        """Store a reaction. All those of the same reactants must come before the next `flush`."""
        self._last_reaction += 1
        if len(reactants) > 1:
            self._waiting_pairs.add(reactants[0].id << 32 | reactants[1].id)
        self._reactions += [
            self._last_reaction,
            self.model_id,
            move,
            reactants[0].id,
            reactants[1].id if len(reactants) > 1 else _NULL,
            products[0].id,
            products[1].id if len(products) > 1 else _NULL,
            _spell_ids(tuple([node.id for node in products[2:]])) if len(products) > 2 else _NULL,
            rate,
            1 if fast else 0,
        ]
        return Edge(self._last_reaction, move, reactants, products, rate, fast)

    def add_expansion(self, node: Node) -> None:
        """Store that a complex has all its unimolecular reactions."""
        self._expanded[node.id] = node

    def add_scc(self, members: list[Node], resting_hash: bytes | None) -> None:
        """Store an SCC whose members have their shares or fates."""
        scc = members[0].scc
        self._sccs += [self.model_id, scc, len(members), 0 if resting_hash is None else 1]
        if resting_hash is not None:
            self._resting_sets += [self.model_id, scc, resting_hash]
        for member in members:
            if member.id not in self._expanded:
                self._classified_later.append(member)

    def any_waiting(self, pairs: list[list[Node]]) -> bool:
        """Tell whether some of these pairs have reactions that are not yet written."""
        return any(pair[0].id << 32 | pair[1].id in self._waiting_pairs for pair in pairs)

    def flush_reactions(self) -> None:
        """Write the waiting reactions. A checkpoint needs all of `flush`."""
        self.database.insert_values(schema.reaction, self._reactions)
        self._reactions.clear()
        self._waiting_pairs.clear()

    def flush(self) -> None:
        """Write the waiting rows into the open transaction."""
        self.flush_reactions()
        fates: list[Any] = []
        for nodes, on_conflict in (
            (list(self._expanded.values()), "FAIL"),
            (self._classified_later, "REPLACE"),
        ):
            rows = self._expansion_rows(nodes, fates)
            self.database.insert_values(schema.expansion, rows, on_conflict=on_conflict)
        self._expanded.clear()
        self._classified_later.clear()
        for table, values in (
            (schema.scc, self._sccs),
            (schema.resting_set, self._resting_sets),
            (schema.fate, fates),
        ):
            self.database.insert_values(table, values)
            values.clear()

    def commit(self) -> None:
        """Write the waiting rows, and commit them."""
        self.flush()
        self.database.checkpoint()

    def _expansion_rows(self, nodes: list[Node], fates: list[Any]) -> list[Any]:
        """Return the nodes' rows of `expansion`, and add to `fates` their rows of `fate`."""
        rows: list[Any] = []
        model = self.model_id
        for node in nodes:
            scc: object = node.scc
            rows += [model, node.id, scc or _NULL, node.share if node.resting else _NULL]
            if node.fates is not None and not node.resting:
                for fate, probability in node.fates.items():
                    fates += [model, node.id, _spell_ids(fate), probability]
        return rows


def _spell_ids(ids: tuple[int, ...]) -> str:
    return "[" + ",".join([str(number) for number in ids]) + "]"


def _nodes(rows: Sequence[Row]) -> list[Node]:
    nodes: list[Node] = []
    for number, kernel, expanded, scc, resting, share, admitted in rows:
        node = Node(number, kernel)
        node.expanded = bool(expanded)
        node.scc = scc or 0
        node.admitted = bool(admitted)
        if resting:
            node.resting = True
            node.share = number_or_nan(share)
            node.fates = {(node.scc,): 1.0}
        nodes.append(node)
    return nodes
