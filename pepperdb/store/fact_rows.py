"""Turns nodes and edges into rows, each table's laid end to end in one list."""

import math
from typing import Any, Final

from pepperdb.network.graph import Edge, Node
from pepperdb.store import schema
from pepperdb.store.database import Database
from pepperdb.store.draft import Scc

# SQLite takes NaN for NULL. The driver binds floats and bytearrays at once, but first looks for an
# adapter for None and bytes.
_NULL: Final[object] = math.nan


def complexes(nodes: list[Node], lengths: list[str], sequences: list[bytes]) -> list[Any]:
    """Return the rows of new complexes."""
    rows: list[Any] = []
    blank = bytearray()
    for at, node in enumerate(nodes):
        digest = bytearray(sequences[at]) if sequences[at] else blank
        rows += [node.id, bytearray(node.hash), node.kernel, lengths[at], digest]
    return rows


def reactions(model: object, edges: list[Edge]) -> list[Any]:
    """Return the rows of new reactions."""
    rows: list[Any] = []
    for edge in edges:
        reactants, products = edge.reactants, edge.products
        rows += [
            edge.id,
            model,
            edge.type,
            reactants[0].id,
            reactants[1].id if len(reactants) > 1 else _NULL,
            products[0].id,
            products[1].id if len(products) > 1 else _NULL,
            _spell_ids(tuple([node.id for node in products[2:]])) if len(products) > 2 else _NULL,
            edge.rate,
            1 if edge.fast else 0,
        ]
    return rows


def write_states(database: Database, model: int, expansions: list[Node], sccs: list[Scc]) -> None:
    """Write which complexes are newly expanded, and the new SCCs with their shares and fates."""
    scc_rows: list[Any] = []
    resting_sets: list[Any] = []
    fates: list[Any] = []
    expanded_earlier: list[Node] = []
    for members, resting_hash in sccs:
        scc_rows += [model, members[0].scc, len(members), 0 if resting_hash is None else 1]
        if resting_hash is not None:
            resting_sets += [model, members[0].scc, resting_hash]
        for member in members:
            if not member.unwritten:
                expanded_earlier.append(member)
            if resting_hash is None and member.fates is not None:
                for fate, probability in member.fates.items():
                    fates += [model, member.id, _spell_ids(fate), probability]
    database.insert_values(schema.expansion, _expansions(model, expansions))
    database.insert_values(
        schema.expansion, _expansions(model, expanded_earlier), on_conflict="REPLACE"
    )
    database.insert_values(schema.scc, scc_rows)
    database.insert_values(schema.resting_set, resting_sets)
    database.insert_values(schema.fate, fates)


def _expansions(model: int, nodes: list[Node]) -> list[Any]:
    rows: list[Any] = []
    for node in nodes:
        node.unwritten = False
        scc = node.scc if node.scc else _NULL
        rows += [model, node.id, scc, node.share if node.resting else _NULL]
    return rows


def _spell_ids(ids: tuple[int, ...]) -> str:
    if len(ids) == 2:
        return f"[{ids[0]},{ids[1]}]"  # The commonest case, at a third of the cost.
    return "[" + ",".join([str(number) for number in ids]) + "]"
