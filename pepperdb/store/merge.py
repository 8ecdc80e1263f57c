"""The union of two libraries. The other one is attached as `other`, and only read."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import Table

from pepperdb.store import projects, schema
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

_MAPS = ("model", "complex", "reaction")


def _new(kind: str, old: str) -> str:
    """Return SQL for our id of one of the other library's rows."""
    return f"(SELECT new FROM temp.{kind}_map WHERE old = {old})"


def _new_list(old: str, order: str) -> str:
    """The same for a JSON list of complexes, ordered by `new` or by its old `key`."""
    return f"""(SELECT json_group_array(new) FROM (
        SELECT m.new FROM json_each({old}) j CROSS JOIN temp.complex_map m ON m.old = j.value
        ORDER BY {order}))"""


def _columns(table: Table, **special: str) -> str:
    """Return SQL that selects a row `o` of the other library, with its references made ours."""
    selected = []
    for column in table.columns:
        targets = [key.column.table.name for key in column.foreign_keys]
        if column.name in special:
            selected.append(special[column.name])
        elif targets == ["project"]:
            selected.append(":ours")
        else:
            old = f'o."{column.name}"'
            selected.append(_new(targets[0], old) if targets else old)
    return ", ".join(selected)


@contextmanager
def attached(database: Database, source: Database) -> Iterator[None]:
    """Write with another library attached. Its facts are copied first."""
    with database.locked():
        with database.writing():
            pass  # Creates the library, which cannot be done with another attached.
        database.execute("ATTACH :address AS other", address=source.address(read_only=True))
        try:
            with database.transaction():
                _copy_facts(database)
                yield
                for kind in _MAPS:
                    database.execute(f"DROP TABLE temp.{kind}_map")
        finally:
            database.execute("DETACH other")


def _copy_facts(database: Database) -> None:
    for kind in _MAPS:
        database.execute(f"CREATE TEMP TABLE {kind}_map (old INTEGER PRIMARY KEY, new INTEGER)")
    for table in (schema.model, schema.complex_):
        database.execute(
            f"""INSERT OR IGNORE INTO main.{table.name}
                SELECT {_columns(table, id="NULL")} FROM other.{table.name} o ORDER BY o.id"""
        )
        database.execute(
            f"""INSERT INTO temp.{table.name}_map SELECT o.id, n.id
                FROM other.{table.name} o NOT INDEXED
                CROSS JOIN main.{table.name} n ON n.hash = o.hash"""
        )
    _copy_reactions(database)
    database.execute(
        f"""INSERT INTO main.expansion SELECT {_columns(schema.expansion)} FROM other.expansion o
            WHERE true ON CONFLICT DO UPDATE SET scc_id = excluded.scc_id, share = excluded.share
            WHERE scc_id IS NULL"""
    )
    for table, special in (
        (schema.scc, {}),
        (schema.resting_set, {}),
        (schema.fate, {"resting_sets": _new_list("o.resting_sets", "m.new")}),
    ):
        database.execute(
            f"""INSERT INTO main.{table.name} SELECT {_columns(table, **special)}
                FROM other.{table.name} o WHERE true ON CONFLICT DO NOTHING"""
        )


def _copy_reactions(database: Database) -> None:
    further = f"iif(o.further_products IS NULL, NULL, {_new_list('o.further_products', 'j.key')})"
    sides = ("reactant1", "reactant2", "product1", "product2")
    same_sides = " AND ".join(f"n.{side} IS {_new('complex', f'o.{side}')}" for side in sides)
    database.execute(
        f"""INSERT INTO temp.reaction_map SELECT o.id, n.id FROM other.reaction o
            CROSS JOIN main.reaction n INDEXED BY reaction_by_reactants
            WHERE {same_sides} AND n.model_id = {_new("model", "o.model_id")}
              AND n.type = o.type AND n.further_products IS {further}"""
    )
    # New reactions keep their order, on which sums and exports depend.
    last = database.value("SELECT max(id) FROM main.reaction") or 0
    unmapped = "FROM other.reaction o WHERE o.id NOT IN (SELECT old FROM temp.reaction_map)"
    database.execute(
        f"""INSERT INTO main.reaction
            SELECT {_columns(schema.reaction, id="NULL", further_products=further)}
            {unmapped} ORDER BY o.id"""
    )
    database.execute(
        f"""INSERT INTO temp.reaction_map
            SELECT o.id, :last + row_number() OVER (ORDER BY o.id) {unmapped}""",
        last=last,
    )


def other_projects(database: Database) -> dict[int, ProjectRow]:
    """Return the attached library's projects as they are in this transaction, by id."""
    return {row[0]: ProjectRow(*row) for row in database.rows("SELECT * FROM other.project")}


def model_id(database: Database, theirs: ProjectRow) -> int:
    """Return our id of an attached project's model."""
    return int(database.value(f"SELECT {_new('model', ':id')}", id=theirs.model_id))


def copy_view(database: Database, theirs: ProjectRow, ours: ProjectRow) -> None:
    """Give our project the input and view of an attached one."""
    for table in schema.INPUT_TABLES + schema.VIEW_TABLES:
        database.execute(f"DELETE FROM main.{table.name} WHERE project_id = :id", id=ours.id)
        database.execute(
            f"""INSERT INTO main.{table.name} SELECT {_columns(table)}
                FROM other.{table.name} o WHERE o.project_id = :theirs""",
            ours=ours.id,
            theirs=theirs.id,
        )
    projects.save(database, replace(theirs, id=ours.id, name=ours.name, model_id=ours.model_id))


def copy_log(database: Database, theirs: ProjectRow, ours: ProjectRow) -> None:
    """Append the runs of an attached project that our log lacks."""
    scope = {"ours": ours.id, "theirs": theirs.id}
    lacking = database.column(
        """SELECT number FROM other.run o WHERE project_id = :theirs AND NOT EXISTS (
               SELECT 1 FROM main.run n WHERE n.project_id = :ours
               AND (n.started, n.command, n.seconds) = (o.started, o.command, o.seconds))
           ORDER BY number""",
        **scope,
    )
    for new, old in enumerate(lacking, start=len(projects.runs(database, ours.id)) + 1):
        for table in schema.LOG_TABLES:
            database.execute(
                f"""INSERT INTO main.{table.name} SELECT {_columns(table, number=":new")}
                    FROM other.{table.name} o WHERE o.project_id = :theirs AND o.number = :old""",
                new=new,
                old=old,
                **scope,
            )
