"""What `check` asks of the tables."""

from collections.abc import Iterator, Sequence
from itertools import compress

from pepperdb.store import schema
from pepperdb.store.database import Database, Row

_SHOWN = 10
_STORAGE = {int: "integer", bool: "integer", float: "real", str: "text", bytes: "blob"}

_SCC_OF = "(SELECT scc_id FROM expansion WHERE model_id = r.model_id AND complex_id = {})"
_SIDES = """json_tree(json_array(
    r.reactant1, r.reactant2, r.product1, r.product2, json(r.further_products)))"""

# Each rule is a fault, and a query for the values that fill its blanks.
_REFERENCES = {
    "a row of {} refers to a missing {}": """
        SELECT DISTINCT "table", parent FROM pragma_foreign_key_check""",
    "reaction {} has a missing product": """
        SELECT r.id FROM reaction r, json_each(r.further_products) f
        WHERE r.further_products IS NOT NULL AND f.value NOT IN (SELECT id FROM complex)""",
    "a fate of complex {} refers to a missing resting set": """
        SELECT f.complex_id FROM fate f, json_each(f.resting_sets) j WHERE NOT EXISTS (
            SELECT 1 FROM resting_set WHERE model_id = f.model_id AND id = j.value)""",
}

_SCCS = {
    "complex {} is in an SCC that is missing": """
        SELECT complex_id FROM expansion e WHERE scc_id IS NOT NULL AND NOT EXISTS (
            SELECT 1 FROM scc WHERE model_id = e.model_id AND id = e.scc_id)""",
    "SCC {} has the wrong number of members": """
        SELECT id FROM scc s WHERE members != (
            SELECT count(*) FROM expansion INDEXED BY expansion_by_scc
            WHERE model_id = s.model_id AND scc_id = s.id)""",
    "SCC {} is wrongly classified as resting or transient": f"""
        SELECT id FROM scc s WHERE resting = EXISTS (
            SELECT 1 FROM expansion e INDEXED BY expansion_by_scc
            CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                ON r.reactant1 = e.complex_id AND r.reactant2 IS NULL
            WHERE e.model_id = s.model_id AND e.scc_id = s.id AND r.model_id = s.model_id
              AND r.fast AND {_SCC_OF.format("r.product1")} IS NOT s.id)
        OR resting != EXISTS (SELECT 1 FROM resting_set WHERE model_id = s.model_id AND id = s.id)
        """,
    "the shares of resting set {} do not add up to 1": """
        SELECT id FROM resting_set s WHERE 1e-9 < (
            SELECT abs(sum(share) - 1) FROM expansion INDEXED BY expansion_by_scc
            WHERE model_id = s.model_id AND scc_id = s.id)""",
    "the shares of resting set {} are not stationary": """
        SELECT DISTINCT scc_id FROM (
            SELECT a.model_id, a.scc_id, iif(side.value, b.complex_id, a.complex_id) AS member,
                   side.value * a.share * r.rate AS inflow, a.share * r.rate AS flow
            FROM scc s CROSS JOIN expansion a INDEXED BY expansion_by_scc
                ON a.model_id = s.model_id AND a.scc_id = s.id
            CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                ON r.reactant1 = a.complex_id AND r.reactant2 IS NULL AND r.model_id = s.model_id
            CROSS JOIN expansion b
                ON b.model_id = s.model_id AND b.complex_id = r.product1 AND b.scc_id = s.id
            CROSS JOIN json_each('[0, 1]') side
            WHERE s.resting AND s.members > 1)
        GROUP BY model_id, member HAVING abs(2 * sum(inflow) - sum(flow)) > 1e-9 * sum(flow) + 1e-99
        """,
    "the fates of complex {} do not add up to 1": """
        SELECT e.complex_id FROM expansion e
        CROSS JOIN scc s ON s.model_id = e.model_id AND s.id = e.scc_id
        WHERE NOT s.resting AND (SELECT count(*) = 0 OR abs(sum(probability) - 1) > 1e-9
            FROM fate WHERE model_id = e.model_id AND complex_id = e.complex_id)""",
}

_PROJECTS = {
    "project {} has the wrong counts": """
        SELECT name FROM project j WHERE (complexes, reactions, resting_sets, condensed_reactions)
            != ((SELECT count(*) FROM project_complex WHERE project_id = j.id),
                (SELECT count(*) FROM project_reaction WHERE project_id = j.id),
                (SELECT count(*) FROM project_set WHERE project_id = j.id),
                (SELECT count(*) FROM condensed_reaction WHERE project_id = j.id))""",
    "project {} is in an unknown state": """
        SELECT name FROM project WHERE state NOT IN ('complete', 'size-limited', 'paused')""",
    "project {} is called finished, but has work left": """
        SELECT name FROM project j
        WHERE state != 'paused' AND (watermark != resting_sets OR EXISTS (
            SELECT 1 FROM species s WHERE project_id = j.id AND concentration IS NOT 0
            AND NOT EXISTS (SELECT 1 FROM project_complex
                            WHERE project_id = j.id AND complex_id = s.complex_id)))""",
    "project {} has no log": """
        SELECT name FROM project WHERE id NOT IN (SELECT project_id FROM run)""",
    "project {} holds complex {}, which is not classified": """
        SELECT j.name, p.complex_id FROM project j
        CROSS JOIN project_complex p ON p.project_id = j.id
        LEFT JOIN expansion e ON e.model_id = j.model_id AND e.complex_id = p.complex_id
        WHERE e.scc_id IS NULL""",
    "project {} holds reaction {}, but not all its complexes": f"""
        SELECT j.name, r.id FROM project j CROSS JOIN project_reaction p ON p.project_id = j.id
        CROSS JOIN reaction r ON r.id = p.reaction_id CROSS JOIN {_SIDES} side
        WHERE side.type = 'integer' AND NOT EXISTS (
            SELECT 1 FROM project_complex WHERE project_id = j.id AND complex_id = side.value)""",
    "project {} lacks the fast reaction {}": """
        SELECT j.name, r.id FROM project j CROSS JOIN project_complex p ON p.project_id = j.id
        CROSS JOIN reaction r INDEXED BY reaction_by_reactants
            ON r.reactant1 = p.complex_id AND r.reactant2 IS NULL
        WHERE r.model_id = j.model_id AND r.fast AND NOT EXISTS (
            SELECT 1 FROM project_reaction WHERE project_id = j.id AND reaction_id = r.id)""",
    "project {} has a condensed reaction without products": """
        SELECT j.name FROM project j CROSS JOIN condensed_reaction r ON r.project_id = j.id
        WHERE NOT EXISTS (
            SELECT 1 FROM condensed_product WHERE project_id = j.id AND number = r.number)""",
}


def _broken(database: Database, rules: dict[str, str]) -> Iterator[str]:
    for fault, sql in rules.items():
        for row in database.rows(f"{sql} LIMIT {_SHOWN}"):
            yield fault.format(*row)


def integrity_faults(database: Database) -> Iterator[str]:
    """Yield what SQLite finds wrong with its own pages and indexes."""
    for fault in database.column(f"PRAGMA integrity_check({_SHOWN})"):
        if fault != "ok":
            yield " ".join(fault.split())


def layout_faults(database: Database) -> Iterator[str]:
    """Yield missing tables and indexes, and columns that hold a value of another type."""
    present = set(database.column("SELECT name FROM sqlite_master"))
    for table in schema.metadata.tables.values():
        names = [table.name, *sorted(str(index.name) for index in table.indexes)]
        if missing := [name for name in names if name not in present]:
            yield f"{missing[0]} is missing"
            continue
        odd = ", ".join(
            f"max(typeof({table.name}.{c.name}) NOT IN ('null', '{_STORAGE[c.type.python_type]}'))"
            for c in table.columns
        )
        [found] = database.rows(f"SELECT {odd} FROM {table.name}")
        for column in compress(table.columns, found):
            yield f"{column} holds a value of the wrong type"


def reference_faults(database: Database) -> Iterator[str]:
    """Yield rows that refer to missing ones."""
    return _broken(database, _REFERENCES)


def scc_faults(database: Database) -> Iterator[str]:
    """Yield SCCs that do not fit their members, shares or fates."""
    return _broken(database, _SCCS)


def project_faults(database: Database) -> Iterator[str]:
    """Yield projects that are not closed, or not as their counts say."""
    return _broken(database, _PROJECTS)


def models(database: Database) -> Sequence[Row]:
    """Return each model's id, hash, options and given reactions."""
    return database.rows("SELECT * FROM model")


def forms(database: Database) -> Iterator[Sequence[Row]]:
    """Stream each complex's id, hash, kernel string and lengths."""
    return database.batches("SELECT id, hash, kernel, lengths FROM complex")


def forms_of(database: Database, ids: list[int]) -> dict[int, tuple[str, str]]:
    """Return the kernel string and lengths of these complexes."""
    rows = database.rows(
        "SELECT id, kernel, lengths FROM complex WHERE id IN (SELECT value FROM json_each(:ids))",
        ids=ids,
    )
    return {number: (kernel, lengths) for number, kernel, lengths in rows}


def resting_sets(database: Database) -> Iterator[Sequence[Row]]:
    """Stream each resting set's id and hash, and its members' hashes in hex."""
    return database.batches(
        """SELECT s.id, s.hash, (SELECT group_concat(hex(c.hash))
               FROM expansion e INDEXED BY expansion_by_scc JOIN complex c ON c.id = e.complex_id
               WHERE e.model_id = s.model_id AND e.scc_id = s.id)
           FROM resting_set s"""
    )


def classified(database: Database, model_id: int) -> Iterator[Sequence[Row]]:
    """Stream each classified complex and its SCC."""
    return database.batches(
        "SELECT complex_id, scc_id FROM expansion WHERE model_id = :id AND scc_id IS NOT NULL",
        id=model_id,
    )


def fast_steps(database: Database, model_id: int) -> Iterator[Sequence[Row]]:
    """Stream the reactant and product of each fast one-to-one reaction."""
    return database.batches(
        """SELECT reactant1, product1 FROM reaction
           WHERE model_id = :id AND fast AND product2 IS NULL""",
        id=model_id,
    )


def sample_transients(database: Database, model_id: int, count: int) -> list[int]:
    """Return up to `count` transient complexes. 0 is all."""
    return database.column(
        """SELECT DISTINCT complex_id FROM fate WHERE model_id = :id
           ORDER BY random() LIMIT :n""",
        id=model_id,
        n=count or -1,
    )


def sample_reactants(database: Database, model_id: int, count: int) -> Sequence[Row]:
    """Return up to `count` expanded complexes, each with None, and as many pairs. 0 is all."""
    return [
        row
        for sql in (
            "SELECT complex_id, NULL FROM expansion WHERE model_id = :id",
            """SELECT DISTINCT reactant1, reactant2 FROM reaction
               WHERE model_id = :id AND reactant2 IS NOT NULL""",
        )
        for row in database.rows(f"{sql} ORDER BY random() LIMIT :n", id=model_id, n=count or -1)
    ]
