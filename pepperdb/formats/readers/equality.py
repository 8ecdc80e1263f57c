"""The `equal` statement: domains are cut where their boundaries differ, and then merged."""

from itertools import pairwise

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.sequences import combined, informative, reverse_complement
from pepperdb.chemistry.system import Domain
from pepperdb.formats.readers.bounds import MAX_EQUAL_BASES
from pepperdb.formats.readers.declarations import EqualLine
from pepperdb.formats.readers.domains import DomainTable, reverse
from pepperdb.formats.readers.lines import Line, Mistakes

_Runs = list[list[str]]


def merge_equal(
    equals: list[EqualLine], table: DomainTable, mistakes: Mistakes
) -> tuple[dict[str, Domain], dict[str, list[str]]]:
    """Return the domains that remain, and what each declared one, starred or not, has become."""
    statements = _expand(equals, table, mistakes)
    domains, pieces = _cut(statements, table, mistakes)
    # A merged domain takes the best name: the project's, else an uncut one, else the first.
    ranks: dict[str, tuple[bool, bool, int]] = {}
    for name, parts in pieces.items():
        for piece in parts:
            bare = piece.removesuffix("*")
            ranks.setdefault(bare, (name not in table.known, len(parts) > 1, len(ranks)))
    parents: dict[str, str] = {}
    for line, runs in statements:
        first, *others = ([piece for name in run for piece in pieces[name]] for run in runs)
        with mistakes:
            for other in others:
                for pair in zip(first, other, strict=True):
                    roots = [_root(parents, piece) for piece in pair]
                    keep, drop = sorted(roots, key=lambda root: ranks[root.removesuffix("*")])
                    if keep != drop:
                        _merge(keep, drop, domains, table, line)
                        parents[drop], parents[complement(drop)] = keep, complement(keep)
    return domains, {name: [_root(parents, p) for p in parts] for name, parts in pieces.items()}


def _expand(
    equals: list[EqualLine], table: DomainTable, mistakes: Mistakes
) -> list[tuple[Line, _Runs]]:
    statements = []
    total = 0
    for line, names in equals:
        with mistakes:
            runs = [table.expand(name, line, 0) for name in names]
            lengths = [table.length(run) for run in runs]
            for name, length in zip(names, lengths, strict=True):
                if length != lengths[0]:
                    message = f"{names[0]} has {lengths[0]} nucleotides and {name} has {length}"
                    raise line.mistake(f"{message}, so they cannot be equal.", name)
            if total + sum(lengths) > MAX_EQUAL_BASES:
                raise line.mistake(f"'equal' covers over {MAX_EQUAL_BASES:,} bases, the limit.")
            total += sum(lengths)
            statements.append((line, runs))
    return statements


def _cut(
    statements: list[tuple[Line, _Runs]], table: DomainTable, mistakes: Mistakes
) -> tuple[dict[str, Domain], dict[str, list[str]]]:
    """Cut each domain at every gap between bases that is aligned with the end of some domain."""
    gaps: dict[str, range] = {}
    parents: list[int] = []
    lines: dict[str, Line] = {}
    for line, runs in statements:
        for name in (name.removesuffix("*") for run in runs for name in run):
            if name not in lines:
                lines[name] = line
                gaps[name] = range(len(parents), len(parents) + table.domains[name].length + 1)
                gaps[name + "*"] = gaps[name][::-1]
                parents += gaps[name]

    def find(gap: int) -> int:
        while parents[gap] != gap:
            parents[gap] = parents[parents[gap]]
            gap = parents[gap]
        return gap

    for _, runs in statements:
        # A boundary within a run is one gap, and either domain's end may stand for it.
        first, *others = ([gap for name in run for gap in gaps[name][1:]] for run in runs)
        for other in others:
            for one, two in zip(first, other, strict=True):
                parents[find(one)] = find(two)
    ends = {find(span[0]) for span in gaps.values()}
    domains = dict(table.domains)
    pieces: dict[str, list[str]] = {}
    for name, line in lines.items():
        cuts = [at for at, gap in enumerate(gaps[name]) if find(gap) in ends]
        pieces[name] = [name] if len(cuts) == 2 else _split(name, cuts, domains, table)
        pieces[name + "*"] = reverse(pieces[name])
        if len(cuts) > 2 and name in table.known:
            mistakes.add(line.mistake(f"This would cut {name}, a domain of the project.", name))
    return domains, pieces


def _split(name: str, cuts: list[int], domains: dict[str, Domain], table: DomainTable) -> list[str]:
    sequence = domains.pop(name).sequence
    names = []
    for number, (start, stop) in enumerate(pairwise(cuts), 1):
        piece = f"{name}_{number}"
        while piece in domains or piece in table.domains:
            piece += "_"
        domains[piece] = Domain(piece, stop - start, informative(sequence and sequence[start:stop]))
        names.append(piece)
    return names


def _root(parents: dict[str, str], name: str) -> str:
    path = []
    while name in parents:
        path.append(name)
        name = parents[name]
    for step in path:
        parents[step] = name
    return name


def _merge(
    keep: str, drop: str, domains: dict[str, Domain], table: DomainTable, line: Line
) -> None:
    kept, dropped = domains[keep.removesuffix("*")], domains[drop.removesuffix("*")]
    if kept is dropped:
        raise line.mistake(f"This makes {kept.name} its own complement, which no domain can be.")
    if dropped.name in table.known:
        raise line.mistake(f"This would merge {keep} and {drop}, two domains of the project.")
    other = dropped.sequence
    if other and keep.endswith("*") != drop.endswith("*"):
        other = reverse_complement(other)
    try:
        sequence = combined(kept.sequence, other)
    except ValueError:
        raise line.mistake(f"{keep} and {drop} cannot be equal: their sequences differ.") from None
    domains[kept.name] = Domain(kept.name, kept.length, sequence)
    del domains[dropped.name]
