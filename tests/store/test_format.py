"""The stored format: its migration, its keys, libraries of past releases, and upgrading."""

import json
import re
import shutil
from pathlib import Path

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import create_engine
from support import ROOT, exported
from support.keeping import build, dump, finished, fresh_export, sql
from support.workloads import cascade

from pepperdb import Library, Limits
from pepperdb.store import revisions, schema

FROZEN = ROOT / "tests" / "frozen"
pytestmark = pytest.mark.usefixtures("run")


def layout(path):
    """Return the definition of each table and index, whatever the order of its constraints."""
    rows = sql(path, "SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL")
    columns = "SELECT m.name, c.* FROM sqlite_master m, pragma_table_info(m.name) c ORDER BY 1, 2"
    words = {name: sorted(re.findall(r"\w+", text)) for name, text in rows}
    return words, sql(path, columns), sql(path, "PRAGMA application_id")


def test_the_migrations_make_the_tables_of_the_definitions_and_of_a_new_library():
    engine = create_engine("sqlite:///migrated.db")
    with engine.begin() as connection:
        config = revisions.alembic_config()
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        context = MigrationContext.configure(connection)
        assert compare_metadata(context, schema.metadata) == []
        assert context.get_current_revision() == schema.REVISION
    engine.dispose()
    assert layout("migrated.db") == layout(build("new.db", p=cascade(1)))
    assert finished(build("migrated.db", p=cascade(2))) == {"p": fresh_export(cascade(2))}


def test_the_keys_never_change(library):
    project = library.enumerate(
        text="length t = 5\nlength x = 15\nSignal = t x\nGate = x( + ) t*\nLoop = x x( t )"
    )
    assert {name: project.complex(name).hash for name in ("Signal", "Gate", "Loop")} == {
        "Signal": "3820d73e38777acc91f23de59e68cf5c",
        "Gate": "ef23062d38e1b7569e3a5777f26f3000",
        "Loop": "8e9f622438d066130b157eed30a872b9",
    }
    assert project.resting_set("Loop").hash == "1a4b4ba2083d5c93929be1d3d00b49a4"
    assert (
        library._database.value("SELECT lower(hex(hash)) FROM model")
        == "48e7320568041f3173bbfd2a510dffb5"
    )


# Libraries that releases wrote. Never rewrite one: add another with each new format.


def assert_same_network(text, frozen):
    """Rates may differ in their last bits between platforms, and nothing else may."""
    found, expected = [], []

    def shape(source, numbers):
        network = json.loads(source, parse_float=lambda digits: numbers.append(float(digits)))
        return network | {"comment": "This names the release."}

    assert shape(text, found) == shape(frozen.read_text(), expected)
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


STATES = {"0001": {"finished": "complete", "paused": "paused", "limited": "size-limited"}}
STATES["0002"] = STATES["0001"] | {
    "added": "complete",
    "automatic": "complete",
    "given": "complete",
    "guided": "guided",
    "guided-paused": "paused",
    "leaks": "complete",
    "program": "complete",
    "warm": "complete",
}


@pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
@pytest.mark.parametrize("format", STATES)
def test_a_released_library_opens_whole_and_resumes(format):
    with Library(shutil.copy(FROZEN / f"{format}.db", "pepper.db")) as library:
        library.upgrade()
        assert library.check(sample=0) == []
        assert {each.name: each.status().state for each in library.projects()} == STATES[format]
        for project in library.projects():
            assert_same_network(exported(project), FROZEN / f"{format}-{project.name}.json")
            first, *added = [
                text for run in project.log() for _, text in project.inputs(run.number)
            ]
            before = project.status()
            guided = before.duration and before.state == "paused"
            limits = Limits(duration=before.duration) if guided else Limits(max_complex_size=6)
            after = project.resume(limits=limits)
            assert after.last_run.expanded <= max(after.complexes - before.complexes, 0)
            with Library() as empty:
                afresh = empty.enumerate(text=first, model=project.model, limits=limits)
                for text in added:
                    afresh.add(text=text)
                Path("afresh.json").write_text(exported(afresh))
            assert_same_network(exported(project), Path("afresh.json"))


def test_the_current_format_is_frozen():
    assert sorted(path.stem for path in FROZEN.glob("*.db")) == list(STATES)
    assert layout(shutil.copy(FROZEN / f"{schema.REVISION}.db", "frozen.db")) == layout(
        build("new.db", p=cascade(1))
    )


# Upgrading, by a migration that exists only here

NEXT = """
import sqlalchemy as sa
from alembic import op

revision = "test"
down_revision = {current!r}

def upgrade():
    op.create_table("note", sa.Column("text", sa.Text()))
    with op.batch_alter_table("model", recreate="always") as table:
        table.alter_column("given", nullable=True)
    {ending}
"""


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(ending="pass"):
        folder = shutil.copytree(ROOT / "migrations", tmp_path / "migrations")
        script = NEXT.format(current=schema.REVISION, ending=ending)
        (folder / "versions" / "next.py").write_text(script)
        monkeypatch.setattr(revisions, "files", lambda _: folder)
        monkeypatch.setattr(schema, "REVISION", "test")

    return install


def test_an_upgrade_keeps_a_backup_and_the_library_resumes(run, next_release):
    before = dump(build("pepper.db", limits=Limits(max_complex_count=12), p=cascade(4)))
    expected, current = fresh_export(cascade(4)), schema.REVISION
    assert run("upgrade").stdout == "pepper.db is up to date.\n"
    next_release()
    assert f"pepper.db.{current}.bak" in run("upgrade").stdout
    assert dump(f"pepper.db.{current}.bak") == before
    assert sql("pepper.db", "SELECT count(*) FROM note") == [(0,)]
    assert finished("pepper.db") == {"p": expected}


@pytest.mark.parametrize("ending", ["raise OSError('no luck')", "op.execute('DELETE FROM model')"])
def test_a_failed_upgrade_leaves_the_library_as_it_was(run, next_release, ending):
    before = dump(build("pepper.db", p=cascade(2)))
    next_release(ending)
    result = run("upgrade")
    assert (result.exit_code, "is as it was" in result.stderr) == (1, True)
    assert dump("pepper.db") == before
