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
from pepperdb.network.answers import Held
from pepperdb.network.records import Complex
from pepperdb.queries.across import Projects, listing_order
from pepperdb.queries.catalogue import AbsentError, Catalogue
from pepperdb.store import search

# For each strand, as its domains parted by blanks, the ranges of its domains that match.
_Matches = dict[str, list[range]]
# To look for more domain names than this in SQL is slower than to read every complex.
_MOST_NAMES = 16


def by_domains(projects: Projects, text: str, exposed: bool) -> list[Held[Complex]]:
    """Find the complexes that have these domains in a row on one strand."""
    run = str(text).replace("^", "").split()
    if not run or not all(re.fullmatch(rf"{NAME}\*?", word) for word in run):
        raise InputError(
            f"Expected the domains of part of one strand, as in 'a b*', not {text!r}. "
            "To find a structure, use `like`."
        )
    declared = {name for catalogue in projects.catalogues for name in catalogue.lengths}
    for name in dict.fromkeys(domains_of(" ".join(run))):
        if name not in declared:
            bases = len(name) > 3 and ALPHABET.issuperset(name)
            hint = " To find bases, use `sequence`." if bases else did_you_mean(name, declared)
            _warn(f"No project has a domain {name!r}.{hint}")

    def places(_: Catalogue, strand: list[str]) -> list[range]:
        starts = [at for at in range(len(strand)) if strand[at : at + len(run)] == run]
        return [range(at, at + len(run)) for at in starts]

    return _find(projects, lambda catalogue: _with_run(catalogue, places, exposed))


def by_sequence(projects: Projects, text: str, exposed: bool) -> list[Held[Complex]]:
    """Find the complexes that have these bases in a row on one strand, from 5' to 3'."""
    bases = "".join(str(text).split()).upper().replace("U", "T")
    if not bases or not ALPHABET.issuperset(bases):
        raise InputError(f"`sequence` is a run of the bases A, C, G and T, not {text!r}.")
    if bases.strip("ACGT"):
        _warn(f"Degenerate bases match nothing, and {bases} has some.")
        return []
    if not any(catalogue.sequences for catalogue in projects.catalogues):
        _warn("No project has sequences, so none can match. Give domains as 'sequence a = ACGT'.")

    def places(catalogue: Catalogue, strand: list[str]) -> list[range]:
        parts = [_bases(catalogue, domain) for domain in strand]
        ends = list(accumulate(map(len, parts)))
        starts = (match.start() for match in re.finditer(f"(?={bases})", "".join(parts)))
        return [
            range(bisect_right(ends, at), bisect_left(ends, at + len(bases)) + 1) for at in starts
        ]

    return _find(projects, lambda catalogue: _with_run(catalogue, places, exposed))


def by_structure(projects: Projects, species: str) -> list[Held[Complex]]:
    """Find the complexes that are a species with its domains renamed one to one."""
    try:
        record = projects.identify(species)[1]
        kernel, lengths = record.kernel, record.lengths
    except AbsentError as error:  # The species need not turn up under its own names.
        kernel, lengths = error.kernel, error.lengths
    alphabet = Alphabet({name: lengths[name] for name in domains_of(kernel)})
    # Other names may make any rotation the canonical one.
    rotations = list(_rotations(alphabet, kernel))
    spelled = list(map(alphabet.spell_lengths, rotations))
    wanted = set(zip(map(_pattern, rotations), spelled, strict=True))

    def alike(catalogue: Catalogue) -> Iterator[int]:
        project = catalogue.project.id
        for batch in search.with_lengths(
            catalogue.database, project, spelled, strand_count(kernel)
        ):
            yield from (n for n, text, digits in batch if (_pattern(text), digits) in wanted)

    return _find(projects, alike)


def _find(projects: Projects, ids: Callable[[Catalogue], Iterable[int]]) -> list[Held[Complex]]:
    def ask(catalogue: Catalogue) -> list[Complex]:
        return [entry.complex for entry in catalogue.entries(ids(catalogue)).values()]

    found = projects.merged(ask, lambda _, record: record.hash)
    return sorted(found, key=lambda held: listing_order(held.record))


def _bases(catalogue: Catalogue, domain: str) -> str:
    """Return a domain's sequence. One N stands for a domain that has none, however long it is."""
    bases = catalogue.sequences.get(domain.removesuffix("*"), "N").replace("U", "T")
    return reverse_complement(bases) if domain.endswith("*") else bases


def _with_run(
    catalogue: Catalogue, places: Callable[[Catalogue, list[str]], list[range]], exposed: bool
) -> Iterator[int]:
    """Yield the complexes that have a strand with one of these places, exposed if need be."""
    strands = {s for species in catalogue.named.values() for s in strands_of(species.kernel)}
    matches = {strand: found for strand in strands if (found := places(catalogue, strand.split()))}
    if not matches:
        return
    names = _telling_names(strands, matches)
    for batch in search.mentioning(catalogue.database, catalogue.project.id, names):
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
