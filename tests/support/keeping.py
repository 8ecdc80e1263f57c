"""What the tests of resuming, merging and keeping have in common."""

import functools
import json
import sqlite3
from contextlib import closing
from pathlib import Path

from pepperdb import Library, Limits
from support import exported


@functools.cache
def fresh_export(text, size=None):
    """Return the export of one run in an empty library."""
    with Library() as library:
        return exported(library.enumerate(text=text, limits=Limits(max_complex_size=size)))


def build(path, journal=None, limits=None, **texts):
    """Enumerate each text into the library at `path`, under the name of its keyword."""
    with Library(path, journal=journal) as library:
        for name, text in texts.items():
            library.enumerate(text=text, name=name, limits=limits)
    return Path(path)


def finished(path):
    """Resume every project of a library, which must be sound, and return their exports."""
    with Library(path) as library:
        assert library.check(sample=20) == []
        for project in library.projects():
            project.resume()
        return {project.name: exported(project) for project in library.projects()}


def status(run, *args):
    """Return what `pepperdb status` says."""
    result = run("status", "--json", *args)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def sql(path, *statements):
    """Run statements as a user would with the sqlite3 shell, and return the rows of the last."""
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def contents(folder="."):
    """Return the bytes of each file in a folder."""
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def library_files(folder="."):
    """Return the names of pepper.db and of all that SQLite and the lock keep beside it."""
    return sorted(path.name for path in Path(folder).glob("pepper.db*"))


def assert_closed(project):
    """No reaction names a missing species, and no fast reaction leaves a resting set."""
    complexes = {each.name: each for each in project.complexes()}
    sets = list(project.resting_sets())
    set_of = {member.name: each.name for each in sets for member in each.members}
    assert set(set_of) == {name for name, each in complexes.items() if each.resting}
    leaving = set()
    for reaction in project.reactions():
        assert {*reaction.reactants, *reaction.products} <= set(complexes)
        if reaction.fast:
            leaving.add(reaction.reactants[0])
            if home := set_of.get(reaction.reactants[0]):
                assert [set_of.get(name) for name in reaction.products] == [home]
    assert set(complexes) - set(set_of) <= leaving
    for reaction in project.condensed_reactions():
        assert {*reaction.reactants, *reaction.products} <= set(set_of.values())


def dump(path):
    """Return the definitions and the rows of a database, whatever their places in its file."""
    definitions = dict(sql(path, "SELECT name, sql FROM sqlite_master"))
    tables = sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    return definitions, {name: sql(path, f"SELECT * FROM {name}") for (name,) in tables}
