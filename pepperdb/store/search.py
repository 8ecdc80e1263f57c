"""Searches of a project's complexes by their text, and comparisons between projects."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pepperdb.store.database import Database, Row
from pepperdb.store.facts import REACTION_COLUMNS, StoredReaction
from pepperdb.store.projects import SCRATCH_NAME

_MEMBERS = """FROM project_complex p CROSS JOIN complex c ON c.id = p.complex_id
              WHERE p.project_id = :project"""
_FIRST_MEMBERS = """
    FROM (SELECT id FROM complex WHERE hash < :below
          UNION SELECT o.id FROM species s CROSS JOIN complex n ON n.id = s.complex_id
                CROSS JOIN complex o ON o.hash = n.hash) f
    CROSS JOIN project_complex p ON p.complex_id = f.id CROSS JOIN complex c ON c.id = f.id
    WHERE p.project_id = :project"""


class Scope(NamedTuple):
    """The complexes of a project to search.

    With `below`, they are only those with a lesser hash, and those that some project names.
    """

    database: Database
    project_id: int
    below: bytes | None

    def select(self, columns: str, test: str, **parameters: object) -> Iterator[Sequence[Row]]:
        """Stream some columns of the complexes that pass a test."""
        sql = f"SELECT {columns} {_FIRST_MEMBERS if self.below else _MEMBERS} AND ({test})"
        return self.database.batches(sql, project=self.project_id, below=self.below, **parameters)


def mentioning(scope: Scope, names: list[str]) -> Iterator[Sequence[Row]]:
    """Stream the id and kernel string of the complexes that have any of these unstarred domains.

    With no names, all complexes are streamed.
    """
    # `instr` is fast, and GLOB then tells `s5` from `s55`. A name holds no character of a pattern.
    tests = [
        f"(instr(c.kernel, :n{at}) AND ' ' || c.kernel || ' ' GLOB '* ' || :n{at} || '[ *(]*')"
        for at in range(len(names))
    ]
    parameters = {f"n{at}": name for at, name in enumerate(names)}
    return scope.select("c.id, c.kernel", " OR ".join(tests) or "1", **parameters)


def with_lengths(scope: Scope, lengths: list[str], strands: int) -> Iterator[Sequence[Row]]:
    """Stream the id, kernel string and lengths of the complexes of a size and of any `lengths`."""
    return scope.select(
        "c.id, c.kernel, c.lengths",
        """c.lengths IN (SELECT value FROM json_each(:lengths))
           AND 1 + length(c.kernel) - length(replace(c.kernel, '+', '')) = :strands""",
        lengths=lengths,
        strands=strands,
    )


def projects_holding(database: Database, key: bytes) -> list[str]:
    """Return the names of the projects that hold the complex with this hash."""
    return database.column(
        """SELECT j.name FROM project j
           WHERE j.name != :scratch AND EXISTS (
               SELECT 1 FROM project_complex p WHERE p.project_id = j.id
                 AND p.complex_id IN (SELECT id FROM complex WHERE hash = :hash))
           ORDER BY j.name""",
        scratch=SCRATCH_NAME,
        hash=key,
    )


def complexes_only_in(database: Database, project_id: int, other_id: int) -> dict[str, int]:
    """Return, by kernel string, the ids of a project's rows of `complex` that another lacks."""
    batches = database.batches(
        f"""SELECT c.id, c.kernel {_MEMBERS} AND NOT EXISTS (
                SELECT 1 FROM project_complex
                WHERE project_id = :other AND complex_id = p.complex_id)""",
        project=project_id,
        other=other_id,
    )
    return {kernel: number for batch in batches for number, kernel in batch}


def reactions_only_in(
    database: Database, project_id: int, other_id: int
) -> Iterator[StoredReaction]:
    """Stream a project's rows of `reaction` that another lacks."""
    batches = database.batches(
        f"""SELECT {REACTION_COLUMNS} FROM project_reaction p
            CROSS JOIN reaction r ON r.id = p.reaction_id
            WHERE p.project_id = :project AND NOT EXISTS (
                SELECT 1 FROM project_reaction
                WHERE project_id = :other AND reaction_id = p.reaction_id)""",
        project=project_id,
        other=other_id,
    )
    return (StoredReaction(row) for batch in batches for row in batch)
