"""Questions put to every project, with the answers merged by hash.

Each project is asked once, and at a cost that does not depend on how many others there are.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, NoReturn, TypeVar

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.network.answers import Found, Overview, Source
from pepperdb.network.records import Complex, Fate, Kind, Reaction, RestingSet
from pepperdb.queries import listings, profile
from pepperdb.queries.catalogue import AbsentError, Catalogue
from pepperdb.queries.filters import ComplexFilter, Sizes, Texts, several, strand_domains
from pepperdb.queries.reach import reach

_T = TypeVar("_T", Complex, RestingSet, Reaction, Fate)
_MOST_MEANINGS = 10


class Meaning(NamedTuple):
    """The complex that a project knows by some text. `error` says why it is of no use there."""

    catalogue: Catalogue
    kernel: str
    lengths: Mapping[str, int]
    error: InputError | None

    def alphabet(self) -> Alphabet:
        """Return the domains of the complex."""
        return Alphabet({name: self.lengths[name] for name in domains_of(self.kernel)})

    def hash(self) -> str:
        """Return the hash of the complex."""
        return self.alphabet().hash(self.kernel).hex()


class Projects:
    """All projects of a library. A species is named as in `home`, or in whichever know the name."""

    def __init__(self, catalogues: list[Catalogue], home: Catalogue | None) -> None:
        self.catalogues = catalogues
        self.home = home

    def meanings(self, species: str, *, resting: bool = False) -> list[Meaning]:
        """Return what a species stands for in each project that can tell, held there or not."""
        declaring = [each for each in self.catalogues if str(species).strip() in each.ids]
        found, errors = [], []
        for catalogue in [self.home] if self.home else declaring or self.catalogues:
            try:
                record = catalogue.entry(catalogue.find(species)).complex
            except AbsentError as error:
                found.append(Meaning(catalogue, error.kernel, error.lengths, error))
            except InputError as error:
                errors.append(error)
            else:
                fault = catalogue.transient_error(species) if resting else None
                found.append(Meaning(catalogue, record.kernel, record.lengths, fault))
        names = (name for each in self.catalogues for name in each.ids)
        return found or _raise_unknown(errors, "species", str(species), names)

    def identify(self, species: str, *, resting: bool = False) -> tuple[Catalogue, str]:
        """Return a project that holds the one complex that a species stands for, and its hash."""
        meanings = self.meanings(species, resting=resting)
        if usable := [each for each in meanings if each.error is None]:
            meaning = the_one(species, usable, Meaning.hash)
            return meaning.catalogue, meaning.hash()
        # A project may name a complex that only others make, or that rests only in others.
        digits = the_one(species, meanings, Meaning.hash).hash()
        for catalogue in self.catalogues:
            if _resting_set(catalogue, digits) if resting else catalogue.with_hash(digits):
                return catalogue, digits
        errors = [each.error for each in meanings if each.error]
        raise min(errors, key=lambda error: isinstance(error, AbsentError))

    def merged(
        self,
        ask: Callable[[Catalogue], Iterable[_T]],
        identity: Callable[[Catalogue, _T], Hashable] | None = None,
    ) -> list[Found[_T]]:
        """Give each record once, under the names of the project that names most of it.

        A project that lacks what the question names adds nothing.
        """
        found: dict[Hashable, tuple[_T, list[str]]] = {}
        for catalogue in self.catalogues:
            try:
                records = ask(catalogue)
            except NotFoundError:
                continue
            for record in records:
                key = (identity or _identity)(catalogue, record)
                first, holders = found.setdefault(key, (record, []))
                holders.append(catalogue.project.name)
                named, before = _named(record), _named(first)
                if named > before or (named == before and catalogue is self.home):
                    found[key] = record, holders
            catalogue.forget()
        return [Found(record, tuple(dict.fromkeys(names))) for record, names in found.values()]

    def complexes(
        self, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
    ) -> list[Found[Complex]]:
        """List the named complexes by name, and then the others by hash."""
        strand = self._checked_strands(domain, strand)
        found = self.merged(lambda each: listings.complexes(each, kind, domain, strand, size))
        return sorted(found, key=lambda each: listing_order(each.record))

    def resting_sets(
        self, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
    ) -> list[Found[RestingSet]]:
        """List the resting sets, in the order of the members that name them."""
        strand = self._checked_strands(domain, strand)
        found = self.merged(lambda each: listings.resting_sets(each, kind, domain, strand, size))
        return sorted(found, key=lambda each: listing_order(each.record.members[0].complex))

    def reactions(
        self, consumes: Texts, produces: Texts, type: Texts, min_rate: float
    ) -> list[Found[Reaction]]:
        """List the detailed reactions, project by project."""
        used, made = self._hashes(consumes, False), self._hashes(produces, False)
        types = listings.checked_types(self.catalogues, type)
        return self.merged(lambda each: listings.reactions(each, used, made, types, min_rate))

    def condensed_reactions(
        self, consumes: Texts, produces: Texts, min_rate: float
    ) -> list[Found[Reaction]]:
        """List the condensed reactions, project by project."""
        used, made = self._hashes(consumes, True), self._hashes(produces, True)

        def ask(catalogue: Catalogue) -> Iterable[Reaction]:
            if any(_resting_set(catalogue, digits) is None for digits in used + made):
                return ()
            return listings.condensed_reactions(catalogue, used, made, min_rate)

        return self.merged(ask)

    def show(self, species: str) -> Overview:
        """Describe a complex as the project that names it does, and merge what all know of it."""
        home, digits = self.identify(species)
        numbers = {each: each.with_hash(digits) for each in self.catalogues}

        def everywhere(ask: Callable[[Catalogue, int], Iterable[_T]]) -> tuple[Found[_T], ...]:
            return tuple(self.merged(lambda c: ask(c, n) if (n := numbers[c]) else ()))

        return Overview(
            home.project.name,
            profile.profile(home, home.find(digits)),
            everywhere(Catalogue.fates),
            everywhere(profile.making),
            everywhere(profile.using),
        )

    def reach(self, species: str, kind: Kind | None, max_steps: int | None) -> list[Source]:
        """Give each complex at its fewest steps.

        It comes more than once only where the projects' models give it different probabilities.
        """
        digits = self.identify(species, resting=True)[1]
        found: dict[Hashable, tuple[Source, list[str]]] = {}
        for catalogue in self.catalogues:
            target = _resting_set(catalogue, digits)
            for source in () if target is None else reach(catalogue, target, kind, max_steps):
                key = (source.complex.hash, source.probability)
                first, holders = found.setdefault(key, (source, []))
                holders.append(catalogue.project.name)
                best = min(first, source, key=lambda each: (each.steps, not each.complex.named))
                found[key] = best, holders
            catalogue.forget()
        sources = [replace(source, projects=tuple(names)) for source, names in found.values()]
        return sorted(sources, key=lambda each: (each.steps, not each.complex.resting, each.name))

    def _hashes(self, species: Texts, resting: bool) -> list[str]:
        return [self.identify(str(each), resting=resting)[1] for each in several(species)]

    def _checked_strands(self, domain: Texts, strand: Texts) -> list[str]:
        """Refuse a domain or strand that no project has. Spell the strands as `home` means them."""
        strands = [str(each) for each in several(strand)]
        if self.home:
            strands = [strand_domains(self.home, each) for each in strands]
        for noun, text in [("domain", str(d)) for d in several(domain)] + [
            ("strand", each) for each in strands
        ]:
            one_domain, one_strand = (text, None) if noun == "domain" else (None, text)
            errors: list[InputError] = []
            for catalogue in self.catalogues:
                try:
                    ComplexFilter(catalogue, None, one_domain, one_strand, None)
                    break
                except NotFoundError as error:
                    errors.append(error)
            else:
                known = (c.lengths if noun == "domain" else c.ids for c in self.catalogues)
                _raise_unknown(errors, noun, text, (name for each in known for name in each))
        return strands


def the_one(species: str, meanings: list[Meaning], key: Callable[[Meaning], Hashable]) -> Meaning:
    """Return the first of a species' meanings, unless they differ in a key."""
    distinct: dict[Hashable, Meaning] = {}
    for each in meanings:
        distinct.setdefault(key(each), each)
    if len(distinct) == 1:
        return meanings[0]
    shown = list(distinct.values())[:_MOST_MEANINGS]
    lines = [f"{species!r} means different complexes. Say whose you mean with `project`:"]
    for each in shown:
        repeated = sum(other.kernel == each.kernel for other in shown) > 1
        lengths = f", with lengths {each.alphabet().spell_lengths(each.kernel)}" * repeated
        lines.append(f"  {each.kernel}  in {each.catalogue.project.name}{lengths}")
    raise InputError("\n".join(lines + ["  ..."] * (len(distinct) > len(shown))))


def listing_order(record: Complex) -> tuple[bool, str, str]:
    """Sort the named complexes by name, and after them the others by hash."""
    return not record.named, record.name, record.hash


def _resting_set(catalogue: Catalogue, digits: str) -> int | None:
    """Return the resting set of the complex with this hash, if it rests in the project."""
    number = catalogue.with_hash(digits)
    entry = None if number is None else catalogue.entry(number)
    return entry.scc if entry and entry.complex.resting else None


def _identity(catalogue: Catalogue, record: Complex | RestingSet | Reaction | Fate) -> Hashable:
    """Return what two projects must agree on for a record to be the same one."""

    def sets(complexes: Iterable[Complex]) -> tuple[str, ...]:
        return tuple(sorted(catalogue.least_hashes.get(c.hash, c.hash) for c in complexes))

    if isinstance(record, Complex):
        return record.hash, record.resting
    if isinstance(record, RestingSet):
        return tuple(sorted((m.complex.hash, f"{m.share:.9g}") for m in record.members))
    if isinstance(record, Fate):
        return sets(record.complexes), f"{record.probability:.9g}"
    middle = len(record.reactants)
    sides: Iterator[tuple[str, ...]] = (
        sets(side) if record.type == "condensed" else tuple(sorted(c.hash for c in side))
        for side in (record.complexes[:middle], record.complexes[middle:])
    )
    return record.type, *sides, f"{record.rate:.9g}", record.leak


def _named(record: Complex | RestingSet | Reaction | Fate) -> int:
    if isinstance(record, Complex):
        return record.named
    if isinstance(record, RestingSet):
        return sum(member.complex.named for member in record.members)
    return sum(each.named for each in record.complexes)


def _raise_unknown(
    errors: list[InputError], noun: str, text: str, names: Iterable[str]
) -> NoReturn:
    """Say that no project knows a text, given the error of each project that was asked."""
    if not errors:
        raise NotFoundError("The library has no projects.")
    telling = [error for error in errors if not isinstance(error, NotFoundError)]
    # An ambiguous prefix or a malformed kernel string is best explained by one project's error.
    if telling or len(errors) == 1 or text.count("(") != text.count(")"):
        raise (telling or errors)[0]
    raise NotFoundError(f"No project has a {noun} {text!r}.{did_you_mean(text, set(names))}")
