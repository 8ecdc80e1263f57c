"""Questions put to every project, with the answers merged by hash.

Each project is asked once, and at a cost that does not depend on how many others there are.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NoReturn, TypeVar

from pepperdb.errors import InputError, NotFoundError
from pepperdb.network.answers import Held, Overview, Source
from pepperdb.network.records import Complex, Fate, Kind, Reaction, RestingSet
from pepperdb.queries import listings, profile
from pepperdb.queries.catalogue import AbsentError, Catalogue
from pepperdb.queries.filters import Sizes, Texts, several
from pepperdb.queries.reach import reach

_T = TypeVar("_T", Complex, RestingSet, Reaction, Fate)


class Projects:
    """All projects of a library. A species is named as in `home`, or in whichever know the name."""

    def __init__(self, catalogues: list[Catalogue], home: Catalogue | None) -> None:
        self.catalogues = catalogues
        self.home = home

    def identify(self, species: str, *, resting: bool = False) -> tuple[Catalogue, Complex]:
        """Return the one complex that the projects know by a name, and the first that does."""
        declaring = [each for each in self.catalogues if str(species).strip() in each.ids]
        meanings: dict[str, tuple[Catalogue, Complex]] = {}
        errors: list[InputError] = []
        for catalogue in [self.home] if self.home else declaring or self.catalogues:
            try:
                if resting:
                    catalogue.find_set(species)
                record = catalogue.entry(catalogue.find(species)).complex
            except InputError as error:
                errors.append(error)
            else:
                meanings.setdefault(record.hash, (catalogue, record))
        if len(meanings) > 1:
            question = f"{species!r} means different complexes. Say whose you mean with `project`:"
            lines = [f"  {c.kernel}  in {each.project.name}" for each, c in meanings.values()]
            raise InputError("\n".join([question, *lines[:10], *["  ..."] * (len(lines) > 10)]))
        return next(iter(meanings.values())) if meanings else _raise_best(errors)

    def merged(
        self,
        ask: Callable[[Catalogue], Iterable[_T]],
        identity: Callable[[Catalogue, _T], Hashable] | None = None,
    ) -> list[Held[_T]]:
        """Give each record once, under the names of the project that names most of it.

        A project that lacks what the question names adds nothing, but some project must have it.
        """
        found: dict[Hashable, tuple[_T, list[str]]] = {}
        errors: list[InputError] = []
        for catalogue in self.catalogues:
            try:
                records = ask(catalogue)
            except NotFoundError as error:
                errors.append(error)
                continue
            for record in records:
                key = (identity or _identity)(catalogue, record)
                first, holders = found.setdefault(key, (record, []))
                holders.append(catalogue.project.name)
                named, before = _named(record), _named(first)
                if named > before or (named == before and catalogue is self.home):
                    found[key] = record, holders
            catalogue.forget()
        if errors and len(errors) == len(self.catalogues):
            _raise_best(errors)
        return [Held(record, tuple(dict.fromkeys(names))) for record, names in found.values()]

    def complexes(
        self, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
    ) -> list[Held[Complex]]:
        """List the named complexes by name, and then the others by hash."""
        found = self.merged(lambda each: listings.complexes(each, kind, domain, strand, size))
        return sorted(found, key=lambda held: listing_order(held.record))

    def resting_sets(
        self, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
    ) -> list[Held[RestingSet]]:
        """List the resting sets, in the order of the members that name them."""
        found = self.merged(lambda each: listings.resting_sets(each, kind, domain, strand, size))
        return sorted(found, key=lambda held: listing_order(held.record.members[0].complex))

    def reactions(
        self, consumes: Texts, produces: Texts, type: Texts, min_rate: float
    ) -> list[Held[Reaction]]:
        """List the detailed reactions, project by project."""
        used, made = self._hashes(consumes, False), self._hashes(produces, False)
        types = listings.checked_types(self.catalogues, type)
        return self.merged(lambda each: listings.reactions(each, used, made, types, min_rate))

    def condensed_reactions(
        self, consumes: Texts, produces: Texts, min_rate: float
    ) -> list[Held[Reaction]]:
        """List the condensed reactions, project by project."""
        used, made = self._hashes(consumes, True), self._hashes(produces, True)

        def ask(catalogue: Catalogue) -> Iterable[Reaction]:
            if any(_resting_set(catalogue, digits) is None for digits in used + made):
                return ()
            return listings.condensed_reactions(catalogue, used, made, min_rate)

        return self.merged(ask)

    def show(self, species: str) -> Overview:
        """Describe a complex as the project that names it does, and merge what all know of it."""
        home, record = self.identify(species)
        numbers = {each: each.with_hash(record.hash) for each in self.catalogues}

        def everywhere(ask: Callable[[Catalogue, int], Iterable[_T]]) -> tuple[Held[_T], ...]:
            return tuple(self.merged(lambda c: ask(c, n) if (n := numbers[c]) else ()))

        return Overview(
            home.project.name,
            profile.profile(home, home.find(species)),
            everywhere(Catalogue.fates),
            everywhere(profile.making),
            everywhere(profile.using),
        )

    def reach(self, species: str, kind: Kind | None, max_steps: int | None) -> list[Source]:
        """Give each complex at its fewest steps.

        It comes more than once only where the projects' models give it different probabilities.
        """
        digits = self.identify(species, resting=True)[1].hash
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
        return [self.identify(str(each), resting=resting)[1].hash for each in several(species)]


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


def _raise_best(errors: list[InputError]) -> NoReturn:
    """Raise the error of a project that knows the name, or else something like it."""
    if not errors:
        raise NotFoundError("The library has no projects.")
    raise min(
        errors,
        key=lambda error: (
            isinstance(error, NotFoundError),
            not isinstance(error, AbsentError),
            "Did you mean" not in str(error),
        ),
    )
