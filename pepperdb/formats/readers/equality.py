"""Makes linked stretches one domain: domains are cut where needed, and the pieces merged."""

from bisect import bisect_left
from itertools import pairwise

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.sequences import combined, informative, reverse_complement
from pepperdb.chemistry.system import Domain
from pepperdb.formats.readers.domains import DomainTable, reverse
from pepperdb.formats.readers.lines import Mistake, Mistakes
from pepperdb.formats.readers.links import Link, Place


def merge_linked(
    links: list[Link], table: DomainTable, mistakes: Mistakes
) -> tuple[dict[str, Domain], dict[str, list[str]]]:
    """Return the domains that remain, and what each linked one, starred or not, has become."""
    domains = dict(table.domains)
    first_links: dict[str, Link] = {}
    for link in links:
        for place in (link.one, link.other):
            first_links.setdefault(place.domain.removesuffix("*"), link)
    cuts = _cuts(links, {name: domains[name].length for name in first_links})
    pieces: dict[str, list[str]] = {}
    # A merged domain takes the best name: the project's, else an uncut one, else the first.
    ranks: dict[str, tuple[bool, bool, int]] = {}
    for name, link in first_links.items():
        is_cut = len(cuts[name]) > 2
        pieces[name] = _split(name, cuts[name], domains, table) if is_cut else [name]
        pieces[name + "*"] = reverse(pieces[name])
        for piece in pieces[name]:
            ranks[piece] = (name not in table.known, is_cut, len(ranks))
        if is_cut and name in table.known:
            mistakes.add(link.line.mistake(f"This would cut {name}, a domain of the project."))

    def covered(place: Place, length: int) -> list[str]:
        bounds = cuts[place.domain]
        first, last = (bisect_left(bounds, at) for at in (place.offset, place.offset + length))
        return pieces[place.domain][first:last]

    parents: dict[str, str] = {}
    for link in links:
        if mistakes.blames(link.line):
            continue
        with mistakes:
            for pair in zip(
                covered(link.one, link.length), covered(link.other, link.length), strict=True
            ):
                roots = [_root(parents, piece) for piece in pair]
                keep, drop = sorted(roots, key=lambda root: ranks[root.removesuffix("*")])
                if keep != drop:
                    _merge(keep, drop, domains, table, link)
                    parents[drop], parents[complement(drop)] = keep, complement(keep)
    return domains, {name: [_root(parents, p) for p in parts] for name, parts in pieces.items()}


def _cuts(links: list[Link], lengths: dict[str, int]) -> dict[str, list[int]]:
    """Return where each domain and its complement must be cut, including at their two ends.

    A cut falls in a gap between two bases. Links put gaps into classes, and a cut in one gap is a
    cut in all of its class.
    """
    gaps: dict[str, range] = {}
    parents: list[int] = []
    for name, length in lengths.items():
        # A gap as the domain reads it, and as its complement does, are `gap` and `gap ^ 1`.
        start, stop = len(parents), len(parents) + 2 * (length + 1)
        gaps[name], gaps[name + "*"] = range(start, stop, 2), range(stop - 1, start, -2)
        parents += range(start, stop)

    def find(gap: int) -> int:
        while parents[gap] != gap:
            parents[gap] = parents[parents[gap]]
            gap = parents[gap]
        return gap

    ends = [span[at] for span in gaps.values() for at in (0, -1)]
    for link in links:
        ours, theirs = (
            gaps[name][offset : offset + link.length + 1] for name, offset in (link.one, link.other)
        )
        ends += (ours[0], ours[-1])
        for one, other in zip(ours, theirs, strict=True):
            parents[find(one)] = find(other)
            parents[find(one ^ 1)] = find(other ^ 1)
    cut = {find(gap ^ side) for gap in ends for side in (0, 1)}
    # A gap that reads the same from both sides is the middle of a palindrome, which has two halves.
    return {
        name: [at for at, gap in enumerate(span) if find(gap) in cut or find(gap) == find(gap ^ 1)]
        for name, span in gaps.items()
    }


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
    keep: str, drop: str, domains: dict[str, Domain], table: DomainTable, link: Link
) -> None:
    kept, dropped = domains[keep.removesuffix("*")], domains[drop.removesuffix("*")]
    if kept is dropped:
        raise _impossible(link, "a base would be its own complement")
    if dropped.name in table.known:
        raise _impossible(link, f"that would merge {keep} and {drop}, two domains of the project")
    other = dropped.sequence
    if other and keep.endswith("*") != drop.endswith("*"):
        other = reverse_complement(other)
    try:
        sequence = combined(kept.sequence, other)
    except ValueError:
        raise _impossible(
            link, "their sequences " + ("forbid it" if link.structure else "differ")
        ) from None
    domains[kept.name] = Domain(kept.name, kept.length, sequence)
    del domains[dropped.name]


def _impossible(link: Link, reason: str) -> Mistake:
    one, other = link.one.domain, link.other.domain
    if link.structure:
        claim = f"Complex {link.structure} cannot pair {one} with {complement(other)}"
        return link.line.mistake(f"{claim} as its complement: {reason}.", link.structure)
    return link.line.mistake(f"{one} and {other} cannot be equal: {reason}.")
