"""Stretches of domains that are one sequence, by `equal` or by the pairs of a structure."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from pepperdb.chemistry.kernel import complement
from pepperdb.formats.readers.bounds import MAX_EQUAL_BASES
from pepperdb.formats.readers.declarations import Declarations, EqualLine, StructureLine
from pepperdb.formats.readers.domains import DomainTable
from pepperdb.formats.readers.lines import Line, Mistakes


class Place(NamedTuple):
    """A position in a domain, starred or not, in nucleotides from its 5' end."""

    domain: str
    offset: int


class Link(NamedTuple):
    """The `length` bases from `one` on are the bases from `other` on.

    `structure` names the complex whose pairs say so, and is empty for an `equal` statement.
    """

    line: Line
    structure: str
    one: Place
    other: Place
    length: int


def find_links(found: Declarations, table: DomainTable, mistakes: Mistakes) -> list[Link]:
    """Return what the `equal` statements, and then the structures, require of the domains."""
    links: list[Link] = []
    total = 0
    structures = (each for each in found.complexes if isinstance(each, StructureLine))
    statements: list[EqualLine | StructureLine] = [*found.equals, *structures]
    for statement in statements:
        with mistakes:
            if isinstance(statement, EqualLine):
                new = list(_equal(statement, table))
                subject = "'equal' covers"
            else:
                new = _paired(statement, table, mistakes)
                subject = "Structures cut or identify"
            total += 2 * sum(link.length for link in new)
            if new and total > MAX_EQUAL_BASES:
                raise statement.line.mistake(
                    f"{subject} over {MAX_EQUAL_BASES:,} bases, the limit."
                )
            links += new
    return links


def _equal(statement: EqualLine, table: DomainTable) -> Iterator[Link]:
    line, names = statement
    first, *others = (table.expand(name, line, 0) for name in names)
    length = table.length(first)
    ours = [domain for domain in first if table.length([domain])]
    for name, run in zip(names[1:], others, strict=True):
        if table.length(run) != length:
            message = f"{names[0]} has {length} nucleotides and {name} has {table.length(run)}"
            raise line.mistake(f"{message}, so they cannot be equal.", name)
        if name == complement(names[0]):
            raise line.mistake(f"This makes {names[0]} its own complement, which no domain can be.")
        table.spend(len(ours), line)
        theirs = [domain for domain in run if table.length([domain])]
        # Walk along both runs, stopping at the end of each domain in either.
        i = j = done_i = done_j = 0
        while i < len(ours):
            rest_i, rest_j = table.length([ours[i]]) - done_i, table.length([theirs[j]]) - done_j
            step = min(rest_i, rest_j)
            yield Link(line, "", Place(ours[i], done_i), Place(theirs[j], done_j), step)
            i, done_i = (i + 1, 0) if step == rest_i else (i, done_i + step)
            j, done_j = (j + 1, 0) if step == rest_j else (j, done_j + step)


def _paired(declared: StructureLine, table: DomainTable, mistakes: Mistakes) -> list[Link]:
    """Return the helices of a structure by nucleotide, other than between declared complements.

    Any other structure gives none. Its mistakes are reported when the complex is built.
    """
    line = declared.line
    strands = [
        [domain for part in table.strand(name, line, declared.start) for domain in part]
        for name in declared.strands
    ]
    if [table.length(strand) for strand in strands] != [len(marks) for marks in declared.marks]:
        return []
    marks = "".join(declared.marks)
    links: list[Link] = []
    openers: list[Place] = []
    at = 0
    for domain in chain.from_iterable(strands):
        length = table.length([domain])
        helices: list[Link] = []
        for offset, mark in enumerate(marks[at : at + length]):
            if mark == "(":
                openers.append(Place(domain, offset))
            elif mark == ")":
                if not openers:
                    return []
                # The opener's base is the partner of this one, so it is a base of the complement.
                one, other = openers.pop(), Place(complement(domain), length - 1 - offset)
                after = (Place(one.domain, one.offset + 1), Place(other.domain, other.offset + 1))
                stacked = helices and (helices[-1].one, helices[-1].other) == after
                size = helices.pop().length + 1 if stacked else 1
                helices.append(Link(line, declared.name, one, other, size))
        links += (each for each in helices if each.one != each.other or each.length != length)
        at += length
    if openers:
        return []
    # Only the compilers' own form is sure to mean this. By hand it may well be a slip.
    if not declared.constraint and (odd := next((k for k in links if k.one != k.other), None)):
        mistakes.warn(
            line,
            f"Complex {declared.name} pairs {odd.one.domain} with {complement(odd.other.domain)}, "
            "so their paired bases are taken to be complementary. If that is meant, write "
            f"'structure [1nt] {declared.name}'.",
        )
    return links
