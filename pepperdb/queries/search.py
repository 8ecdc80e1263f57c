"""Finding complexes in every project: by a run of domains, by bases, or by structure.

Reactions conserve strands, so a project's input has every strand of its complexes. A run of domains
or bases is looked for on those few strands, and only complexes that may have one are read.
"""

import re
import warnings
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from pepperdb.chemistry.kernel import NAME, complement, domains_of, strand_count, strands_of
from pepperdb.chemistry.sequences import ALPHABET, reverse_complement
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet
from pepperdb.errors import InputError, PepperdbWarning, did_you_mean
from pepperdb.network.answers import Found
from pepperdb.network.records import Complex
from pepperdb.queries.across import Meaning, Projects, listing_order, the_one
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import search
from pepperdb.store.inputs import load_system

# A search gives the ids of the complexes that it finds among some of a project's.
Search = Callable[[Catalogue, search.Scope], Iterable[int]]
# The ranges of a strand's domains that match.
_Places = Callable[[list[str]], list[range]]
# For each strand, as its domains parted by blanks, the ranges of its domains that match.
_Matches = dict[str, list[range]]

# To look for more domain names than this in SQL is slower than to read every complex.
_MOST_NAMES = 16
# A shorter domain, such as a clamp, fits almost any strand by chance, and hardly binds.
_LEAST_TOEHOLD = 4
# Hashes are spread evenly, so the first few answers of many have a hash below this one. It pays
# to look there first in a project of this many complexes.
_FIRST_HASHES = b"\x04"
SAMPLE_FROM_COMPLEXES = 20_000


def find(projects: Projects, ids: Search, limit: int | None) -> list[Found[Complex]]:
    """Put a search to every project. Return the first answers, in the order of listings."""

    def found(below: bytes | None) -> list[Found[Complex]]:
        def ask(catalogue: Catalogue) -> list[Complex]:
            large = catalogue.project.complexes >= SAMPLE_FROM_COMPLEXES
            scope = search.Scope(catalogue.database, catalogue.project.id, below if large else None)
            return [entry.complex for entry in catalogue.entries(ids(catalogue, scope)).values()]

        merged = projects.merged(ask, lambda _, record: record.hash)
        return sorted(merged, key=lambda each: listing_order(each.record))

    sizes = [catalogue.project.complexes for catalogue in projects.catalogues]
    if limit and max(sizes, default=0) >= SAMPLE_FROM_COMPLEXES:
        first = found(_FIRST_HASHES)[:limit]
        last = first[-1].record if len(first) == limit else None
        if last and (last.named or last.hash < _FIRST_HASHES.hex()):
            return first
    return found(None)[:limit]


def by_domains(projects: Projects, text: str, *, exposed: bool, binds: bool) -> Search:
    """Search for these domains in a row on one strand, or for what such a strand `binds`."""
    words = str(text).replace("^", "").split()
    if not words or not all(re.fullmatch(rf"{NAME}\*?", word) for word in words):
        raise InputError(
            f"Expected the domains of part of one strand, as in 'a b*', not {text!r}. "
            "To find a structure, use `like`."
        )
    runs = {catalogue: _spelled_out(catalogue, words) for catalogue in projects.catalogues}
    declared = {name for catalogue in projects.catalogues for name in catalogue.lengths}
    for word in dict.fromkeys(words):
        name = word.removesuffix("*")
        if name not in declared and all(word in run for run in runs.values()):
            bases = len(name) >= _LEAST_TOEHOLD and ALPHABET.issuperset(name)
            hint = " To find bases, use `sequence`." if bases else did_you_mean(name, declared)
            _warn(f"No project has a domain {name!r}.{hint}")

    def ids(catalogue: Catalogue, scope: search.Scope) -> Iterator[int]:
        run = runs[catalogue]

        def places(strand: list[str]) -> list[range]:
            if binds:
                return [range(at, at + 1) for at, d in enumerate(strand) if complement(d) in run]
            starts = [at for at in range(len(strand)) if strand[at : at + len(run)] == run]
            return [range(at, at + len(run)) for at in starts]

        return _with_run(catalogue, scope, places, exposed or binds)

    return ids


def by_sequence(projects: Projects, text: str, *, exposed: bool, binds: bool) -> Search:
    """Search for these bases in a row on one strand, or for what such a strand `binds`."""
    bases = "".join(str(text).split()).upper().replace("U", "T")
    if not bases or not ALPHABET.issuperset(bases):
        raise InputError(f"`sequence` is a run of the bases A, C, G and T, not {text!r}.")
    if bases.strip("ACGT"):
        _warn(f"Degenerate bases match nothing, and {bases} has some.")
    elif not any(catalogue.sequences for catalogue in projects.catalogues):
        _warn("No project has sequences, so none can match. Give domains as 'sequence a = ACGT'.")
    opposite = reverse_complement(bases)

    def ids(catalogue: Catalogue, scope: search.Scope) -> Iterator[int]:
        def places(strand: list[str]) -> list[range]:
            parts = [_bases(catalogue, domain) for domain in strand]
            if binds:
                return [
                    range(at, at + 1)
                    for at, part in enumerate(parts)
                    if len(part) >= _LEAST_TOEHOLD and part in opposite and not part.strip("ACGT")
                ]
            if bases.strip("ACGT"):
                return []
            ends = list(accumulate(map(len, parts)))
            starts = (match.start() for match in re.finditer(f"(?={bases})", "".join(parts)))
            return [
                range(bisect_right(ends, at), bisect_left(ends, at + len(bases)) + 1)
                for at in starts
            ]

        return _with_run(catalogue, scope, places, exposed or binds)

    return ids


def by_structure(projects: Projects, species: str) -> Search:
    """Search for the complexes that are a species with its domains renamed one to one."""
    meanings = projects.meanings(species)
    # A kernel string need not turn up, but the lengths of a project where it does are preferred.
    if str(species).strip() not in meanings[0].catalogue.ids:
        meanings = [each for each in meanings if each.error is None] or meanings
    meaning = the_one(species, meanings, _forms)
    wanted, size = _forms(meaning), strand_count(meaning.kernel)
    spelled = sorted({lengths for _, lengths in wanted})

    def ids(_: Catalogue, scope: search.Scope) -> Iterator[int]:
        for batch in search.with_lengths(scope, spelled, size):
            yield from (n for n, text, lengths in batch if (_pattern(text), lengths) in wanted)

    return ids


def _forms(meaning: Meaning) -> frozenset[tuple[tuple[str, ...], str]]:
    """Return the pattern and lengths of each rotation, since other names may make any canonical."""
    alphabet = meaning.alphabet()
    rotations = _rotations(alphabet, meaning.kernel)
    return frozenset((_pattern(each), alphabet.spell_lengths(each)) for each in rotations)


def _spelled_out(catalogue: Catalogue, words: list[str]) -> list[str]:
    """Replace each strand or composite domain that a project declares by its domains."""
    if all(word.removesuffix("*") in catalogue.lengths for word in words):
        return words
    meant: dict[str, list[str]] = {}
    for strand in load_system(catalogue.database, catalogue.project).strands:
        if strand.name not in catalogue.lengths:
            meant[strand.name] = list(strand.domains)
            meant[strand.name + "*"] = [complement(each) for each in reversed(strand.domains)]
    return [domain for word in words for domain in meant.get(word, [word])]


def _bases(catalogue: Catalogue, domain: str) -> str:
    """Return a domain's sequence. One N stands for a domain that has none, however long it is."""
    bases = catalogue.sequences.get(domain.removesuffix("*"), "N").replace("U", "T")
    return reverse_complement(bases) if domain.endswith("*") else bases


def _with_run(
    catalogue: Catalogue, scope: search.Scope, places: _Places, exposed: bool
) -> Iterator[int]:
    """Yield the complexes that have a strand with one of these places, exposed if need be."""
    strands = {s for species in catalogue.named.values() for s in strands_of(species.kernel)}
    matches = {strand: found for strand in strands if (found := places(strand.split()))}
    if not matches:
        return
    names = _telling_names(strands, matches)
    for batch in search.mentioning(scope, names):
        for number, kernel in batch:
            if not matches.keys().isdisjoint(strands_of(kernel)) and (
                not exposed or _exposes(kernel, matches)
            ):
                yield number


def _telling_names(strands: set[str], matches: _Matches) -> list[str]:
    """Return a few rare domains of which every matching strand has one, or none if that fails."""
    uses = Counter(name for strand in strands for name in set(domains_of(strand)))
    names = [set(domains_of(strand)) for strand in matches]
    rarest = {min(each, key=lambda name: (uses[name], name)) for each in names}
    if len(rarest) <= _MOST_NAMES:
        return sorted(rarest)
    return sorted(set.intersection(*names), key=uses.__getitem__)[:1]


def _exposes(kernel: str, matches: _Matches) -> bool:
    """Tell whether some match is wholly unpaired, in a loop where a strand ends."""
    # A loop goes by the position of the domain that opens it. The outermost one always has an end.
    open_loops, with_end = [-1], {-1}
    loops: list[list[int | None]] = [[]]
    for at, token in enumerate(kernel.split(" ")):
        if token == "+":
            with_end.add(open_loops[-1])
            loops.append([])
            continue
        loops[-1].append(None if token[-1] in "()" else open_loops[-1])
        if token == ")":
            open_loops.pop()
        elif token[-1] == "(":
            open_loops.append(at)
    return any(
        with_end.issuperset(loop_of[place.start : place.stop])
        for strand, loop_of in zip(strands_of(kernel), loops, strict=True)
        for place in matches.get(strand, ())
    )


def _rotations(alphabet: Alphabet, kernel: str) -> Iterator[str]:
    """Yield the kernel string that starts with each strand of a complex."""
    structure = alphabet.parse(kernel)
    for first in range(len(structure.codes)):
        if structure.codes[first - 1] == NICK:
            turned = structure.starting_at(first)
            yield " ".join(
                ")" if UNPAIRED != partner < at else alphabet.names[code] + "(" * (partner > at)
                for at, (code, partner) in enumerate(
                    zip(turned.codes[:-1], turned.pairs, strict=False)
                )
            )


def _pattern(kernel: str) -> tuple[str, ...]:
    """Rename a kernel string's domains by the order in which they first appear."""
    names = {"+": "+", ")": ")"}
    tokens = []
    for token in kernel.split(" "):
        domain = token.removesuffix("(")
        if domain not in names:
            names[domain] = str(len(names))
            names[complement(domain)] = names[domain] + "*"
        tokens.append(names[domain] + token[len(domain) :])
    return tuple(tokens)


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
