"""How the API's objects appear in JSON, CSV and tables. Scripts depend on these keys."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from pepperdb.errors import listed

from .legend import Legend
from .tables import Columns, Listing, Record, fields

if TYPE_CHECKING:
    from pepperdb.network.records import Complex, Fate, Reaction, RestingSet, Status


def equation(record: Record) -> str:
    """Spell a reaction record."""
    return f"{' + '.join(record['reactants'])} -> {' + '.join(record['products'])}"


def marked_equation(record: Record) -> str:
    """Spell a reaction record for a table, where a condensed one says if it needs a leak."""
    marked = record["leak"] and record["type"] == "condensed"
    return equation(record) + (" (leak)" if marked else "")


def with_unit(value: float, unit: str) -> str:
    """Spell a quantity."""
    return f"{value:.4g} {unit}"


def nanomolar(concentration: float) -> str:
    """Spell a concentration that is given in molar."""
    return f"{concentration * 1e9:g} nM"


COMPLEX_KEYS = ("name", "kernel", "hash", "size", "resting", "initial", "concentration", "constant")
REACTION_KEYS = ("type", "reactants", "products", "rate", "unit")
SET_COLUMNS: Columns = fields("set", "name", "share", "kernel")
FATE_COLUMNS: Columns = {
    **fields("probability"),
    "resting sets": lambda fate: " + ".join(fate["resting_sets"]),
}
CONDENSED_COLUMNS: Columns = {
    "rate": lambda record: with_unit(record["rate"], record["unit"]),
    "reaction": marked_equation,
}
REACTION_COLUMNS: Columns = {**fields("type"), **CONDENSED_COLUMNS}


def with_projects(columns: Columns) -> Columns:
    """Add a column that names a few projects. It comes before the last one, which may be wide."""
    *others, last = columns.items()
    return dict([*others, ("projects", lambda record: listed(record["projects"], 3)), last])


def status_record(status: Status) -> dict[str, Any]:
    """Return a project's status."""
    model = status.model
    options = {"model": model.name, "model_options": model.options(), "model_flags": str(model)}
    return asdict(status) | options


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


def fate_record(fate: Fate) -> dict[str, Any]:
    """Return a fate."""
    return {"resting_sets": fate.resting_sets, "probability": fate.probability}


def reaction_record(reaction: Reaction) -> dict[str, Any]:
    """Return a reaction. A rate that is not known is null."""
    record = {key: getattr(reaction, key) for key in (*REACTION_KEYS, "leak")}
    return record | {"rate": None} if math.isnan(reaction.rate) else record


def show_reactions(
    listing: Listing, reactions: Iterable[Reaction], columns: Columns = REACTION_COLUMNS
) -> None:
    """Print reactions."""
    rows = ((reaction_record(each), each.complexes) for each in reactions)
    show_explained(listing, rows, columns, (*REACTION_KEYS, "leak"))


def show_explained(
    listing: Listing,
    rows: Iterable[tuple[Record, Iterable[Complex]]],
    columns: Columns,
    keys: Sequence[str],
    beneath: Callable[[Record], str] | None = None,
) -> None:
    """Print records, each given with the complexes that it names. A table gets a legend."""
    legend = Legend()

    def noted(row: tuple[Record, Iterable[Complex]]) -> Record:
        if listing.style == "table":
            legend.add(row[1])
            if "kernel" in columns:
                legend.spelled(row[0]["name"])
        return row[0]

    with listing.limited(rows) as some:
        Listing(listing.style).show(map(noted, some), columns, keys, beneath)
        legend.print()
