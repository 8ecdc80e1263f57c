"""Edits a project's view in place: copies it from another project, or takes resting sets out.

The work is in proportion to what goes, but for one pass over the resting sets, which are few.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence

from pepperdb.store import schema
from pepperdb.store.database import Database, Row
from pepperdb.store.projects import ProjectRow

# Gives a row `product` for each product of the reaction `r`, among others that are null.
_PRODUCTS = """json_each(iif(r.further_products IS NULL, json_array(r.product1, r.product2),
    json_insert(r.further_products, '$[#]', r.product1, '$[#]', r.product2))) product"""
_TRANSIENT = """EXISTS (SELECT 1 FROM expansion e
    CROSS JOIN scc s ON s.model_id = :model AND s.id = e.scc_id
    WHERE e.model_id = :model AND e.complex_id = {} AND NOT s.resting)"""
_FAST_PRODUCTS = f"""CROSS JOIN reaction r INDEXED BY reaction_by_reactants
    ON r.reactant1 = found.id AND r.reactant2 IS NULL AND r.model_id = :model AND r.fast
    CROSS JOIN {_PRODUCTS}"""
_IN_PROJECT = """EXISTS (
    SELECT 1 FROM project_reaction WHERE project_id = :id AND reaction_id = r.id)"""

_REACTIONS_OF = f"""
    SELECT r.id FROM reaction r WHERE r.id IN (
        SELECT id FROM reaction WHERE reactant1 IN (SELECT value FROM json_each(:ids))
        UNION ALL SELECT id FROM reaction WHERE reactant2 IN (SELECT value FROM json_each(:ids))
    ) AND {_IN_PROJECT}"""

# The transients that some reactions and some initial complexes lead to.
_DOUBTFUL = f"""
    WITH RECURSIVE found(id) AS (
        SELECT value FROM json_each(:lost) WHERE {_TRANSIENT.format("value")} AND EXISTS (
            SELECT 1 FROM project_complex WHERE project_id = :id AND complex_id = value)
        UNION SELECT product.value FROM json_each(:reactions) j
            CROSS JOIN reaction r ON r.id = j.value CROSS JOIN {_PRODUCTS}
            WHERE {_TRANSIENT.format("product.value")}
        UNION SELECT product.value FROM found {_FAST_PRODUCTS}
            WHERE {_TRANSIENT.format("product.value")})
    SELECT id FROM found"""

# Those of them that are initial or that another complex still makes, and all that these lead to.
_SUPPORTED = f"""
    WITH RECURSIVE doubtful(id) AS (SELECT value FROM json_each(:ids)),
    made(id, reaction) AS (
        SELECT product1, id FROM reaction WHERE product1 IN doubtful
        UNION ALL SELECT product2, id FROM reaction WHERE product2 IN doubtful
        UNION ALL SELECT f.value, r.id
            FROM reaction r INDEXED BY reaction_with_further_products
            CROSS JOIN json_each(r.further_products) f
            WHERE r.further_products IS NOT NULL AND f.value IN doubtful),
    found(id) AS (
        SELECT value FROM json_each(:initial) WHERE value IN doubtful
        UNION SELECT made.id FROM made CROSS JOIN reaction r ON r.id = made.reaction
            WHERE r.reactant1 NOT IN doubtful AND {_IN_PROJECT}
        UNION SELECT product.value FROM found {_FAST_PRODUCTS} WHERE product.value IN doubtful)
    SELECT id FROM found"""


def initial_ids(database: Database, project_id: int) -> set[int]:
    """Return the ids of a project's initial complexes."""
    sql = "SELECT complex_id FROM species WHERE project_id = :id AND concentration IS NOT 0"
    return set(database.column(sql, id=project_id))


def overlaps(database: Database, project: ProjectRow, least: int) -> dict[int, int]:
    """Count the initial complexes that each other project of the same model shares with this one.

    Only those that are not guided, and that have at least `least` complexes, are looked at.
    """
    rows = database.rows(
        """SELECT j.id, count(DISTINCT s.complex_id) FROM project j
           CROSS JOIN species s ON s.project_id = j.id AND s.concentration IS NOT 0
           WHERE j.model_id = :model AND j.id != :id AND j.complexes >= :least
             AND j.duration IS NULL AND s.complex_id IN (
                 SELECT complex_id FROM species WHERE project_id = :id AND concentration IS NOT 0)
           GROUP BY j.id""",
        id=project.id,
        model=project.model_id,
        least=least,
    )
    return {row[0]: row[1] for row in rows}


def exposures(database: Database, project_id: int) -> Sequence[Row]:
    """Return each resting set of a project with each domain that it exposes."""
    return database.rows(
        """SELECT s.resting_set, x.domain FROM exposure x
           CROSS JOIN project_set s ON s.project_id = :id AND s.position = x.position
           WHERE x.project_id = :id""",
        id=project_id,
    )


def set_kernels(database: Database, project_id: int) -> dict[int, str]:
    """Return the kernel string of one member of each resting set of a project."""
    sql = """SELECT c.id, c.kernel FROM project_set s CROSS JOIN complex c ON c.id = s.resting_set
             WHERE s.project_id = :id"""
    return {row[0]: row[1] for row in database.rows(sql, id=project_id)}


def condensed_steps(database: Database, project_id: int) -> Sequence[Row]:
    """Return the reactants of each condensed reaction with each of its products.

    A reaction of one resting set has it twice.
    """
    return database.rows(
        """SELECT r.reactant1, ifnull(r.reactant2, r.reactant1), p.resting_set
           FROM condensed_reaction r
           CROSS JOIN condensed_product p ON p.project_id = :id AND p.number = r.number
           WHERE r.project_id = :id""",
        id=project_id,
    )


def copy_view(database: Database, source: ProjectRow, project: ProjectRow) -> None:
    """Give a project whose view is empty the view of another."""
    for table in schema.VIEW_TABLES:
        if table is not schema.frontier:
            columns = ", ".join(f'"{column.name}"' for column in list(table.columns)[1:])
            database.execute(
                f"""INSERT OR FAIL INTO {table.name}
                    SELECT :id, {columns} FROM {table.name} WHERE project_id = :source""",
                id=project.id,
                source=source.id,
            )
    for count in ("watermark", "complexes", "reactions", "resting_sets", "condensed_reactions"):
        setattr(project, count, getattr(source, count))


def retract(
    database: Database, project: ProjectRow, sets: Collection[int], lost: Collection[int]
) -> None:
    """Take resting sets out of a project, with all that only they and the `lost` complexes led to.

    No reaction between other sets may make one of these. Transients can keep each other alive in a
    cycle, so counting their sources would not do. Instead, all that may have to go is found first,
    and whatever something outside still leads to is then spared.
    """
    scope = {"id": project.id, "model": project.model_id}
    members = database.column(
        """SELECT complex_id FROM expansion INDEXED BY expansion_by_scc
           WHERE model_id = :model AND scc_id IN (SELECT value FROM json_each(:sets))""",
        model=project.model_id,
        sets=list(sets),
    )
    reactions = _drop_complexes(database, project, members)
    doubtful = database.column(_DOUBTFUL, **scope, lost=list(lost), reactions=reactions)
    initial = list(initial_ids(database, project.id))
    supported = database.column(_SUPPORTED, **scope, ids=doubtful, initial=initial)
    _drop_complexes(database, project, list(set(doubtful).difference(supported)))
    database.execute("DELETE FROM frontier WHERE project_id = :id", id=project.id)
    if sets:
        _drop_condensed(database, project, list(sets))
        _drop_sets(database, project, set(sets))


def _drop_complexes(database: Database, project: ProjectRow, ids: list[int]) -> list[int]:
    """Remove complexes and the reactions that use them. Return those reactions."""
    reactions = database.column(_REACTIONS_OF, id=project.id, ids=ids)
    project.reactions -= _delete(database, project, "project_reaction", "reaction_id", reactions)
    project.complexes -= _delete(database, project, "project_complex", "complex_id", ids)
    return reactions


def _drop_condensed(database: Database, project: ProjectRow, sets: list[int]) -> None:
    """Remove the condensed reactions of some sets, and move the last ones into the gaps."""
    gone = database.column(
        """SELECT number FROM condensed_reaction WHERE project_id = :id AND (
               reactant1 IN (SELECT value FROM json_each(:sets))
               OR reactant2 IN (SELECT value FROM json_each(:sets)))""",
        id=project.id,
        sets=sets,
    )
    count = project.condensed_reactions - len(gone)
    gaps = [number for number in gone if number < count]
    last = set(range(count, project.condensed_reactions)).difference(gone)
    for table in ("condensed_reaction", "condensed_product"):
        _delete(database, project, table, "number", gone)
        database.execute_many(
            f"UPDATE {table} SET number = ? WHERE project_id = ? AND number = ?",
            [(gap, project.id, number) for gap, number in zip(gaps, last, strict=True)],
        )
    project.condensed_reactions = count


def _drop_sets(database: Database, project: ProjectRow, sets: set[int]) -> None:
    """Remove resting sets, and close the gaps in the positions of the others."""
    sets_before, exposed = (
        database.rows(f"SELECT {columns} FROM {table} WHERE project_id = :id", id=project.id)
        for table, columns in (
            ("project_set", "position, resting_set, size, paired_size, paired_position"),
            ("exposure", "domain, size, position"),
        )
    )
    positions = sorted(row[0] for row in sets_before if row[1] not in sets)
    moved = {old: new for new, old in enumerate(positions)}
    for table in (schema.project_set, schema.exposure):
        database.execute(f"DELETE FROM {table.name} WHERE project_id = :id", id=project.id)
    database.insert(
        schema.project_set,
        # If a set's last partner has gone, the one before it marks how far the set has come.
        (
            (project.id, moved[at], scc, size, paired_size, bisect_right(positions, partner) - 1)
            for at, scc, size, paired_size, partner in sets_before
            if at in moved
        ),
    )
    database.insert(
        schema.exposure,
        ((project.id, domain, size, moved[at]) for domain, size, at in exposed if at in moved),
    )
    project.watermark = bisect_left(positions, project.watermark)
    project.resting_sets = len(positions)


def _delete(database: Database, project: ProjectRow, table: str, key: str, ids: list[int]) -> int:
    return database.execute(
        f"""DELETE FROM {table}
            WHERE project_id = :id AND {key} IN (SELECT value FROM json_each(:ids))""",
        id=project.id,
        ids=ids,
    )
