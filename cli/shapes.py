"""How the API's objects appear in JSON, CSV and tables. Scripts depend on these keys."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from .tables import Columns, Listing, Record, fields

if TYPE_CHECKING:
    from pepperdb.network.records import Complex, Reaction, RestingSet, Status


def equation(record: Record) -> str:
    """Spell a reaction record."""
    return f"{' + '.join(record['reactants'])} -> {' + '.join(record['products'])}"


def with_unit(value: float, unit: str) -> str:
    """Spell a quantity."""
    return f"{value:.4g} {unit}"


COMPLEX_KEYS = ("name", "kernel", "hash", "size", "resting", "initial", "concentration", "constant")
REACTION_KEYS = ("type", "reactants", "products", "rate", "unit")
SET_COLUMNS: Columns = fields("set", "name", "share", "kernel")
CONDENSED_COLUMNS: Columns = {
    "rate": lambda record: with_unit(record["rate"], record["unit"]),
    "reaction": equation,
}
REACTION_COLUMNS: Columns = {**fields("type"), **CONDENSED_COLUMNS}


def status_record(status: Status) -> dict[str, Any]:
    """Return a project's status."""
    return asdict(status) | {"model": status.model.name, "model_options": status.model.options()}


def complex_record(record: Complex) -> dict[str, Any]:
    """Return a complex."""
    return {key: getattr(record, key) for key in COMPLEX_KEYS}


def set_record(resting_set: RestingSet) -> dict[str, Any]:
    """Return a resting set. A share that is not known is null."""
    members = [
        complex_record(m.complex) | {"share": None if math.isnan(m.share) else m.share}
        for m in resting_set.members
    ]
    return {
        "name": resting_set.name,
        "kernel": resting_set.members[0].complex.kernel,
        "hash": resting_set.hash,
        "members": members,
    }


def member_rows(resting_set: RestingSet) -> list[Record]:
    """Return a row for each member of a resting set."""
    return [{"set": resting_set.name} | member for member in set_record(resting_set)["members"]]


def reaction_record(reaction: Reaction) -> dict[str, Any]:
    """Return a reaction."""
    return {key: getattr(reaction, key) for key in REACTION_KEYS}


def show_reactions(
    listing: Listing, reactions: Iterable[Reaction], columns: Columns = REACTION_COLUMNS
) -> None:
    """Print reactions."""
    listing.show(map(reaction_record, reactions), columns, REACTION_KEYS)
