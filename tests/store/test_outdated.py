"""Facts that release 1.0.0 found under a rule that has been corrected never meet new ones.

That release wrote `outdated.db`. For `unsolved` its solver was made to refuse, as it does for an
SCC that is too large for a test.
"""

import shutil
from pathlib import Path

import pytest
from support.keeping import sql

WRONG = {"untyped": "no type", "paused": "no type", "unsolved": "unsolved"}
RIGHT = ("typed", "harmless", "bystander")


@pytest.fixture(autouse=True)
def _old(run):
    for name in ("pepper.db", "source.db"):
        shutil.copyfile(Path(__file__).with_name("outdated.db"), name)


def export(run, name, db="pepper.db"):
    return run("export", "-p", name, "-cdf", "json", "--db", db).stdout


def afresh(run, name):
    """Return the export of a project's logged input, enumerated in an empty library."""
    model = "badelt2020" if name in ("unsolved", "bystander") else "grun2015"
    runs = (1, 2) if name == "untyped" else (1,)
    text = "".join(run("log", "-p", name, "--input", number).stdout for number in runs)
    run("enumerate", "-", "-p", name, "--model", model, "--db", f"{name}.db", input=text)
    return export(run, name, f"{name}.db")


def test_only_a_project_that_is_wrong_gets_a_warning_and_resume_corrects_it(run):
    assert run("check", "--sample", 0).stdout == "pepper.db: ok\n"
    assert '"rate": 1030000.0' in export(run, "untyped")
    for name in (*RIGHT, *WRONG):
        warning = run("status", "-p", name).stderr
        if name in WRONG:
            assert WRONG[name] in warning
            assert f"pepperdb resume --db pepper.db -p {name}" in warning
        else:
            assert warning == ""
        assert run("resume", "-p", name).exit_code == 0
        assert run("status", "-p", name).stderr == ""
        assert export(run, name) == afresh(run, name) != ""
    assert run("gc").exit_code == run("check", "--sample", 0).exit_code == 0
    assert sql("pepper.db", "SELECT * FROM model WHERE given LIKE '%outdated%'") == []


@pytest.mark.parametrize("name", ["untyped", "unsolved"])
def test_a_new_project_reuses_none_of_them(run, name):
    expected = afresh(run, name)
    text = sql(f"{name}.db", "SELECT text FROM run_input")[0][0]
    model = "badelt2020" if name == "unsolved" else "grun2015"
    run("enumerate", "-", "-p", "new", "--model", model, input=text)
    run("remove", name, "--yes")
    run("rename", "new", name)
    assert export(run, name) == expected


def test_a_changed_rate_is_not_hidden_by_the_old_one(run):
    text = run("log", "-p", "untyped", "--input", 1).stdout.replace("3e4", "7e4")
    assert run("enumerate", "-", "-p", "untyped", "--keep", input=text).exit_code == 0
    assert "70000.0" in export(run, "untyped")
    assert "30000.0" not in export(run, "untyped")


def test_a_simulation_that_enumerates_adds_nothing_to_them(run):
    run("upgrade")
    outdated = """SELECT count(*) FROM reaction JOIN model ON model.id = model_id
                  WHERE given LIKE '%outdated%'"""
    before = sql("pepper.db", outdated)
    assert run("simulate", "-p", "paused", "--method", "jit", "--seed", 1).exit_code == 0
    assert sql("pepper.db", outdated) == before


def test_a_merge_keeps_the_corrected_project_and_the_old_one_apart(run):
    run("resume", "-p", "untyped")
    corrected = export(run, "untyped")
    merged = run("merge", "source.db").stdout
    assert ("untyped added as untyped-" in merged, merged.count("known")) == (True, 5)
    assert export(run, "untyped") == corrected
    assert run("check", "--sample", 0).exit_code == 0
