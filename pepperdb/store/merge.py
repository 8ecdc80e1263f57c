"""The union of two libraries. The other one is attached as `other`, and only read."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Table, select

from pepperdb.store import projects, schema
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

_MAPS = ("model", "complex", "reaction")
_FACTS = (
    schema.model,
    schema.complex_,
    schema.reaction,
    schema.expansion,
    schema.scc,
    schema.resting_set,
    schema.fate,
)


def _new(kind: str, old: str) -> str:
    """Return SQL for our id of one of the other library's rows.

    An id that is not in the map is shifted, by the amount that the map holds for 0.
    """
    entry = f"SELECT new FROM temp.{kind}_map WHERE old ="
    # An id above all those in the map needs no lookup, which is usual if little is shared.
    mapped = f"iif({old} <= (SELECT max(old) FROM temp.{kind}_map), ({entry} {old}), NULL)"
    return f"coalesce({mapped}, {old} + ({entry} 0))"


def _new_list(old: str, order: str) -> str:
    """Return SQL for our form of a JSON list of complexes, ordered by `new` or by its old `key`."""
    return f"""(SELECT json_group_array(new) FROM (
        SELECT {_new("complex", "j.value")} AS new FROM json_each({old}) j ORDER BY {order}))"""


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
    with database.locked(), ExitStack() as stack:
        with database.writing():
            pass  # Creates the library, which cannot be done with another attached.
        if (address := source.opened.address) is None:
            # The source is read through a connection that nothing can be attached to.
            folder = stack.enter_context(TemporaryDirectory(prefix="pepperdb-"))
            address = Path(folder, "source").as_uri()
            source.execute("VACUUM INTO :address", address=address)
        database.execute("ATTACH :address AS other", address=address)
        stack.callback(database.execute, "DETACH other")
        with database.transaction():
            _copy_facts(database)
            yield
            for kind in _MAPS:
                database.execute(f"DROP TABLE temp.{kind}_map")


def _copy_facts(database: Database) -> None:
    for kind in _MAPS:
        database.execute(f"CREATE TEMP TABLE {kind}_map (old INTEGER PRIMARY KEY, new INTEGER)")
    if not database.value(
        "SELECT EXISTS (SELECT 1 FROM main.model UNION ALL SELECT 1 FROM main.complex)"
    ):
        # Ids can stay as they are, and SQLite copies a whole table and its indexes without sorting.
        for kind in _MAPS:
            database.execute(f"INSERT INTO temp.{kind}_map VALUES (0, 0)")
        for table in _FACTS:
            database.execute(f"INSERT INTO main.{table.name} SELECT * FROM other.{table.name}")
        return
    _copy_rows(database, schema.model, "WHERE n.hash = o.hash")
    _copy_rows(database, schema.complex_, "WHERE n.hash = o.hash AND n.sequences = o.sequences")
    further = f"iif(o.further_products IS NULL, NULL, {_new_list('o.further_products', 'j.key')})"
    sides = ("reactant1", "reactant2", "product1", "product2")
    same = " AND ".join(f"n.{side} IS {_new('complex', f'o.{side}')}" for side in sides)
    _copy_rows(
        database,
        schema.reaction,
        f"""INDEXED BY reaction_by_reactants
            WHERE {same} AND n.model_id = {_new("model", "o.model_id")}
              AND n.type = o.type AND n.further_products IS {further}""",
        further_products=further,
    )
    database.execute(
        f"""INSERT INTO main.expansion SELECT {_columns(schema.expansion)} FROM other.expansion o
            WHERE true ON CONFLICT (model_id, complex_id)
            DO UPDATE SET scc_id = excluded.scc_id, share = excluded.share WHERE scc_id IS NULL"""
    )
    for table, special in (
        (schema.scc, {}),
        (schema.resting_set, {}),
        (schema.fate, {"resting_sets": _new_list("o.resting_sets", "new")}),
    ):
        database.execute(
            f"""INSERT INTO main.{table.name} SELECT {_columns(table, **special)}
                FROM other.{table.name} o WHERE true ON CONFLICT DO NOTHING"""
        )


def _copy_rows(database: Database, table: Table, matching: str, **special: str) -> None:
    """Copy the rows `o` that have no `matching` row `n` of ours, and map all their ids.

    New rows keep their order, on which sums and exports depend.
    """
    name = table.name
    last = database.value(f"SELECT max(id) FROM main.{name}") or 0
    database.execute(f"INSERT INTO temp.{name}_map VALUES (0, :last)", last=last)
    known = database.execute(
        f"""INSERT INTO temp.{name}_map SELECT o.id, n.id
            FROM other.{name} o NOT INDEXED CROSS JOIN main.{name} n {matching}"""
    )
    [(count, greatest)] = database.rows(f"SELECT count(*), ifnull(max(id), 0) FROM other.{name}")
    # Adding `last` to each id is quicker than a map, but if few rows are new it leaves wide gaps.
    if 2 * (count - known) < greatest:
        database.execute(
            f"""INSERT INTO temp.{name}_map SELECT id, :last + row_number() OVER (ORDER BY id)
                FROM other.{name} WHERE id NOT IN (SELECT old FROM temp.{name}_map)""",
            last=last,
        )
    new_id = _new(name, "o.id")
    database.execute(
        f"""INSERT OR FAIL INTO main.{name} SELECT {_columns(table, id=new_id, **special)}
            FROM other.{name} o WHERE {new_id} > :last ORDER BY o.id""",
        last=last,
    )


def other_projects(database: Database) -> dict[int, ProjectRow]:
    """Return the attached library's projects as they are in this transaction, by id."""
    rows = database.connection.execute(
        select(schema.project), execution_options={"schema_translate_map": {None: "other"}}
    )
    return {row.id: ProjectRow(**row) for row in rows.mappings()}


def model_id(database: Database, theirs: ProjectRow) -> int:
    """Return our id of an attached project's model."""
    return int(database.value(f"SELECT {_new('model', ':id')}", id=theirs.model_id))


def copy_view(database: Database, theirs: ProjectRow, ours: ProjectRow) -> None:
    """Give our project the input and view of an attached one."""
    # A meeting names the lower id first, and our ids may be in another order.
    pair = f"{_new('complex', 'o.one')}, {_new('complex', 'o.other')}"
    in_order = {"one": f"min({pair})", "other": f"max({pair})"}
    for table in schema.INPUT_TABLES + schema.VIEW_TABLES:
        columns = _columns(table, **(in_order if table is schema.meeting else {}))
        database.execute(f"DELETE FROM main.{table.name} WHERE project_id = :id", id=ours.id)
        database.execute(
            f"""INSERT OR FAIL INTO main.{table.name} SELECT {columns}
                FROM other.{table.name} o WHERE o.project_id = :theirs""",
            ours=ours.id,
            theirs=theirs.id,
        )
    projects.save(database, replace(theirs, id=ours.id, name=ours.name, model_id=ours.model_id))


def namesakes(database: Database, name: str, qualified: str) -> list[ProjectRow]:
    """Return our projects that have a name, or whose names start with a qualified form of it."""
    names = schema.project.c.name
    return projects.where(database, (names == name) | names.between(qualified, f"{qualified}~"))


class LoggedRun(NamedTuple):
    """What tells a run from others. `texts` are the names and texts of its files."""

    number: int
    started: str
    command: str
    flags: str
    outcome: str
    seconds: float
    texts: tuple[tuple[str, str], ...]


def logged_runs(database: Database, side: str, project_id: int) -> list[LoggedRun]:
    """Return the log of a project of `main` or of `other`, oldest first."""
    texts: dict[int, list[tuple[str, str]]] = {}
    for number, name, text in database.rows(
        f"""SELECT number, name, text FROM {side}.run_input WHERE project_id = :id
            ORDER BY number, position""",
        id=project_id,
    ):
        texts.setdefault(number, []).append((name, text))
    rows = database.rows(
        f"""SELECT number, started, command, flags, outcome, seconds FROM {side}.run
            WHERE project_id = :id ORDER BY number""",
        id=project_id,
    )
    return [LoggedRun._make([*row, tuple(texts.get(row[0], ()))]) for row in rows]


def copy_run(database: Database, theirs: ProjectRow, old: int, ours: ProjectRow, new: int) -> None:
    """Copy run `old` of an attached project, and the text that it read, to our run `new`."""
    for table in schema.LOG_TABLES:
        database.execute(
            f"""INSERT OR REPLACE INTO main.{table.name} SELECT {_columns(table, number=":new")}
                FROM other.{table.name} o WHERE o.project_id = :theirs AND o.number = :old""",
            ours=ours.id,
            theirs=theirs.id,
            new=new,
            old=old,
        )
