"""What the projects of a library have in common."""

from collections import defaultdict
from dataclasses import dataclass

from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.store.database import Database

_EXAMPLES = 4


@dataclass(frozen=True)
class SharedComplexes:
    """The `count` complexes that these projects hold, and no other does.

    `examples` has a project and a hash for a few of them. If any is named, they are named there.
    """

    projects: frozenset[int]
    count: int
    examples: list[tuple[int, str]]


@dataclass(frozen=True)
class SharedSequence:
    """Some bases, with each project and domain that has them. A star marks a complement."""

    bases: str
    uses: list[tuple[int, str]]


def shared_complexes(database: Database, projects: list[int]) -> list[SharedComplexes]:
    """Group complexes by the projects that hold them, with the largest groups first.

    As in `projects_holding`, complexes are the same if their hashes are.
    """
    if len(projects) < 2:
        return []
    names: dict[str, dict[int, str]] = defaultdict(dict)
    for digits, project, name in database.rows(
        """SELECT lower(hex(c.hash)), s.project_id, min(s.name)
           FROM species s CROSS JOIN complex c ON c.id = s.complex_id GROUP BY 1, 2"""
    ):
        names[digits][project] = name
    counts: dict[frozenset[int], int] = defaultdict(int)
    found: dict[frozenset[int], list[str]] = defaultdict(list)
    # SQLite promises no order within `group_concat`, so one group may come as several rows.
    for batch in database.batches(
        """SELECT holders, count(*), lower(hex(min(hash))), group_concat(
                  iif(hash IN (SELECT c.hash FROM species s
                               CROSS JOIN complex c ON c.id = s.complex_id),
                      lower(hex(hash)), NULL))
           FROM (SELECT c.hash, group_concat(p.project_id) AS holders
                 FROM project_complex p CROSS JOIN complex c ON c.id = p.complex_id
                 WHERE p.project_id IN (SELECT value FROM json_each(:projects))
                 GROUP BY +c.hash HAVING count(*) > 1)
           GROUP BY holders""",
        projects=projects,
    ):
        for holders, count, least, named in batch:
            group = frozenset(map(int, holders.split(",")))
            counts[group] += count
            found[group] += [least, *(named.split(",") if named else ())]
    order = {number: place for place, number in enumerate(projects)}

    def examples(group: frozenset[int]) -> list[tuple[int, str]]:
        named = sorted(
            min((name, order[n], digits) for n, name in names[digits].items() if n in group)
            for digits in set(found[group])
            if not group.isdisjoint(names.get(digits, ()))
        )
        chosen = [(projects[place], digits) for _, place, digits in named[:_EXAMPLES]]
        return chosen or [(min(group, key=order.__getitem__), min(found[group]))]

    ranked = sorted(counts, key=lambda g: (-counts[g], -len(g), sorted(order[n] for n in g)))
    return [SharedComplexes(group, counts[group], examples(group)) for group in ranked]


def shared_sequences(database: Database, projects: list[int]) -> list[SharedSequence]:
    """Return the domains' sequences that several projects use, under any names, longest first.

    A sequence with a degenerate base stands for many, so it matches none.
    """
    found: dict[str, SharedSequence] = {}
    for batch in database.batches(
        """SELECT d.project_id, d.name, replace(d.sequence, 'U', 'T')
           FROM json_each(:projects) j CROSS JOIN domain d ON d.project_id = j.value
           WHERE d.sequence NOT GLOB '*[^ACGTU]*' ORDER BY j.key, d.name""",
        projects=projects,
    ):
        for project, name, bases in batch:
            entry = found.setdefault(
                min(bases, reverse_complement(bases)), SharedSequence(bases, [])
            )
            entry.uses.append((project, name if bases == entry.bases else f"{name}*"))
    shared = [one for one in found.values() if len({project for project, _ in one.uses}) > 1]
    return sorted(shared, key=lambda one: (-len(one.bases), one.bases))
