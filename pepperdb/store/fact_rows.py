"""The rows of new facts, each table's laid end to end in one list, without `model_id`.

Workers make these lists too, under numbers of their own, which the writer replaces by ids. Columns
that hold several ids are tuples until `spell` turns them into text.
"""

import math
from typing import Any, Final

from pepperdb.network.graph import Edge, Node

Rows = list[Any]
# The members of an SCC, and its hash if it rests.
Scc = tuple[list[Node], bytes | None]

# SQLite takes NaN for NULL. The driver binds floats and bytearrays at once, but first looks for an
# adapter for None and bytes.
NULL: Final[object] = math.nan

# The width of each table's rows, and the columns that are read back from them.
COMPLEX_WIDTH: Final = 5
HASH: Final = 1
KERNEL: Final = 2
SEQUENCES: Final = 4
REACTION_WIDTH: Final = 9
TYPE: Final = 1
REACTANT1: Final = 2
REACTANT2: Final = 3
PRODUCT1: Final = 4
PRODUCT2: Final = 5
FURTHER: Final = 6
FAST: Final = 8
STATE_WIDTH: Final = 3


def complexes(nodes: list[Node], lengths: list[str], sequences: list[bytes]) -> Rows:
    """Return the rows of new complexes."""
    rows: Rows = []
    blank = bytearray()
    for at, node in enumerate(nodes):
        digest = bytearray(sequences[at]) if sequences[at] else blank
        rows += [node.id, bytearray(node.hash), node.kernel, lengths[at], digest]
    return rows


def reactions(edges: list[Edge]) -> Rows:
    """Return the rows of new reactions."""
    rows: Rows = []
    for edge in edges:
        reactants, products = edge.reactants, edge.products
        rows += [
            edge.id,
            edge.type,
            reactants[0].id,
            reactants[1].id if len(reactants) > 1 else NULL,
            products[0].id,
            products[1].id if len(products) > 1 else NULL,
            tuple([node.id for node in products[2:]]) if len(products) > 2 else NULL,
            edge.rate,
            1 if edge.fast else 0,
        ]
    return rows


class States:
    """The rows of `expansion`, `scc`, `resting_set` and `fate`.

    `classified` replaces rows of `expansion` that were written before their SCC was known.
    """

    def __init__(self, tables: list[Rows]) -> None:
        self.tables = tables
        self.expansions, self.classified, self.sccs, self.resting_sets, self.fates = tables

    def renumber(self, ids: list[Any]) -> None:
        """Replace each number of a complex by its entry in `ids`."""
        for rows in (self.expansions, self.classified):
            renumber(rows, STATE_WIDTH, [0, 1], ids)
        renumber(self.sccs, STATE_WIDTH, [0], ids)
        renumber(self.resting_sets, 2, [0], ids)
        renumber(self.fates, STATE_WIDTH, [0], ids)
        fates = self.fates
        for at in range(1, len(fates), STATE_WIDTH):
            fates[at] = renumbered_fate(fates[at], ids)


def states(expansions: list[Node], sccs: list[Scc]) -> States:
    """Return the rows of newly expanded complexes, and of new SCCs with their shares and fates."""
    rows = States([[], [], [], [], []])
    for members, resting_hash in sccs:
        rows.sccs += [members[0].scc, len(members), 0 if resting_hash is None else 1]
        if resting_hash is not None:
            rows.resting_sets += [members[0].scc, bytearray(resting_hash)]
        for member in members:
            if not member.unwritten:
                rows.classified += expansion(member)
            if resting_hash is None and member.fates is not None:
                for fate, probability in member.fates.items():
                    rows.fates += [member.id, fate, probability]
    for node in expansions:
        node.unwritten = False
        rows.expansions += expansion(node)
    return rows


def expansion(node: Node) -> Rows:
    """Return a complex's row of `expansion`."""
    return [node.id, node.scc if node.scc else NULL, node.share if node.resting else NULL]


def renumber(rows: Rows, width: int, columns: list[int], ids: list[Any]) -> None:
    """Replace the numbers in some columns by their entries in `ids`."""
    for start in range(0, len(rows), width):
        for column in columns:
            value = rows[start + column]
            if isinstance(value, int):
                rows[start + column] = ids[value]
            elif isinstance(value, tuple):
                rows[start + column] = tuple([ids[number] for number in value])


def renumbered_fate(fate: tuple[int, ...], ids: list[Any]) -> tuple[int, ...]:
    """Return a fate under other ids, sorted again."""
    sets = [ids[number] for number in fate]
    sets.sort()
    return tuple(sets)


def spell(rows: Rows, width: int, column: int) -> Rows:
    """Turn the tuples of a column into JSON, and return the rows."""
    for at in range(column, len(rows), width):
        ids = rows[at]
        if isinstance(ids, tuple):
            if len(ids) == 2:
                rows[at] = f"[{ids[0]},{ids[1]}]"  # The commonest case, at a third of the cost.
            else:
                rows[at] = "[" + ",".join([str(number) for number in ids]) + "]"
    return rows
