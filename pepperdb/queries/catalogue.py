"""Turns a project's row ids into named records, and what users type into row ids."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from pepperdb.chemistry.kernel import NAME_DIGITS, generated_name
from pepperdb.chemistry.model import LEAK
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Species, System
from pepperdb.errors import CondensationError, InputError, NotFoundError, did_you_mean
from pepperdb.network.records import SO_FAR, Complex, Fate, Member, Reaction, RestingSet
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.facts import StoredReaction, number_or_nan
from pepperdb.store.inputs import load_domains, load_species
from pepperdb.store.network import StoredCondensed, StoredNetwork

# A shorter prefix of a hash is more likely a mistaken name, such as B or c1.
_PREFIX_DIGITS = 4
_CANDIDATES = 10
_CAPACITY = 50_000


class AbsentError(NotFoundError):
    """The species is well described, but it is not in the network."""

    kernel = ""
    lengths: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class Entry:
    """A complex, with its SCC and its share of that if it rests."""

    complex: Complex
    scc: int
    share: float


def known(value: float) -> float:
    """Return a share, probability or rate, unless it could not be computed."""
    if math.isnan(value):
        raise CondensationError(
            "Some condensed rates are not known. They depend on an SCC whose rates lie too far "
            "apart for floating point, or whose iterative solution failed its error check. "
            "The detailed network is saved, and 'pepperdb export -d' writes it."
        )
    return value


class Catalogue:
    """One project as it is now. Use it inside `database.reading()`."""

    def __init__(self, database: Database, project: int | projects.ProjectRow) -> None:
        self.database = database
        self.project = projects.by_id(database, project) if isinstance(project, int) else project
        self.stored = StoredNetwork(database, self.project)
        self.domains = load_domains(database, self.project.id)
        self.lengths = {domain.name: domain.length for domain in self.domains}
        self.sequences = {d.name: d.sequence for d in self.domains if d.sequence}
        declared = load_species(database, self.project.id)
        self.ids = {species.name: number for number, species in declared}
        pooled = System(species=tuple(species for _, species in declared)).complexes()
        self.named: dict[int, Species] = {self.ids[s.name]: s for s in pooled.values()}
        self._entries: dict[int, Entry] = {}

    # From ids to records

    def entries(self, ids: Iterable[int]) -> dict[int, Entry]:
        """Return those of these complexes that are in the project."""
        wanted = dict.fromkeys(ids)
        if len(self._entries) > _CAPACITY:
            self.forget()
        missing = [number for number in wanted if number not in self._entries]
        rows = self.stored.complexes(missing) if missing else []
        for number, key, kernel, scc, resting, share, rivals in rows:
            digits = key.hex()
            if species := self.named.get(number):
                name = species.name
            else:
                name = generated_name(digits, rivals.split(",") if rivals else [], self.ids)
            record = self.record(name, kernel, digits, bool(resting))
            self._entries[number] = Entry(record, scc, number_or_nan(share))
        return {number: self._entries[number] for number in wanted if number in self._entries}

    def forget(self) -> None:
        """Free the memory of the complexes that were read."""
        self._entries.clear()

    def record(self, name: str, kernel: str, digits: str, resting: bool) -> Complex:
        """Return a complex, with what the input says of it if the name is from there."""
        if name not in self.ids:
            return Complex(name, kernel, digits, resting, lengths=self.lengths)
        species = self.named[self.ids[name]]
        return Complex(
            name,
            kernel,
            digits,
            resting,
            initial=species.initial,
            named=True,
            concentration=species.concentration,
            constant=species.constant,
            lengths=self.lengths,
        )

    def entry(self, number: int) -> Entry:
        """Return one of the project's complexes."""
        return self.entries([number])[number]

    def representatives(self, sccs: Iterable[int]) -> dict[int, Complex]:
        """Return the member whose name each resting set bears."""
        ids = {scc: self._named_representatives.get(scc, scc) for scc in sccs}
        entries = self.entries(ids.values())
        return {scc: entries[number].complex for scc, number in ids.items()}

    def resting_sets(self, sccs: list[int]) -> list[RestingSet]:
        """Return these resting sets, each with the member that names it first."""
        members, hashes = self.stored.members(sccs), self.stored.set_hashes(sccs)
        entries = self.entries(number for ids in members.values() for number in ids)
        found = []
        for scc, representative in self.representatives(sccs).items():
            inside = [Member(entries[n].complex, entries[n].share) for n in members[scc]]
            inside.sort(key=lambda m: (m.name != representative.name, not m.complex.named, m.name))
            found.append(RestingSet(representative.name, hashes[scc].hex(), tuple(inside)))
        return found

    def reactions(self, rows: list[StoredReaction]) -> list[Reaction]:
        """Name detailed reactions."""
        entries = self.entries(number for row in rows for number in row.reactants + row.products)
        species = {number: entry.complex for number, entry in entries.items()}
        return [_reaction(r.type, r, species, r.fast, r.type == LEAK) for r in rows]

    def condensed(self, rows: list[StoredCondensed], *, rated: bool = True) -> list[Reaction]:
        """Name condensed reactions. Unless they must be `rated`, a rate may be NaN."""
        for row in rows if rated else ():
            known(row.rate)
        species = self.representatives(scc for row in rows for scc in row.reactants + row.products)
        return [_reaction("condensed", row, species, False, row.leak) for row in rows]

    def fate_ids(self, ids: list[int]) -> dict[int, dict[tuple[int, ...], float]]:
        """Return the fates of complexes, resting ones too, as sorted tuples of SCCs."""
        entries = self.entries(ids)
        fates = self.stored.fates([n for n, entry in entries.items() if not entry.complex.resting])
        return {number: fates.get(number) or {(e.scc,): 1.0} for number, e in entries.items()}

    def fates(self, number: int) -> list[Fate]:
        """Return the fates of a complex, likeliest first."""
        chances = self.fate_ids([number])[number]
        representatives = self.representatives(scc for fate in chances for scc in fate)
        fates = []
        for fate, chance in chances.items():
            sets = sorted((representatives[scc] for scc in fate), key=_name)
            fates.append(Fate(tuple(map(_name, sets)), known(chance), tuple(sets)))
        return sorted(fates, key=lambda fate: (-fate.probability, fate.resting_sets))

    def initial(self) -> list[int]:
        """Return the initial complexes that are in the project."""
        return list(self.stored.sccs([n for n, species in self.named.items() if species.initial]))

    @cached_property
    def least_hashes(self) -> dict[str, str]:
        """For each named member that names a set, the hash of the one that would without names."""
        chosen = self._named_representatives
        entries = self.entries([*chosen, *chosen.values()])
        return {entries[n].complex.hash: entries[scc].complex.hash for scc, n in chosen.items()}

    @cached_property
    def _named_representatives(self) -> dict[int, int]:
        sccs = self.stored.sccs(list(self.named))
        best_last = sorted(
            sccs, key=lambda n: (not self.named[n].initial, self.named[n].name), reverse=True
        )
        return {sccs[number]: number for number in best_last}

    # From text to ids

    def find(self, species: str) -> int:
        """Return the complex that a name, a hash prefix or a kernel string stands for."""
        text = str(species).strip()
        number = self.ids.get(text)
        if number is not None:
            if not self.entries([number]):
                raise self._absent(f"{text} is named in the input, but", self.named[number].kernel)
            return number
        if text in self.lengths or re.search(r"[\s()+*^]", text):
            return self._by_kernel(text)
        ids = self._by_prefix(text)
        if len(ids) == 1 and len(text) >= _PREFIX_DIGITS:
            return ids[0]
        hint = did_you_mean(text, self.ids)
        if not ids:
            hint = hint or " 'pepperdb complexes' lists them."
            raise NotFoundError(f"Project {self.project.name} has no species {text!r}.{hint}")
        found = [entry.complex for entry in self.entries(ids[:_CANDIDATES]).values()]
        lines = [f"  {c.hash[:16]}  {c.name}  {c.kernel}" for c in found]
        lines += ["  ..."] * (len(ids) > _CANDIDATES)
        fault = "ambiguous" if len(ids) > 1 else f"shorter than {_PREFIX_DIGITS} digits"
        head = f"{text!r} is no name, and as a hash prefix it is {fault}.{hint} It could be:"
        raise InputError("\n".join([head, *lines]))

    def find_set(self, species: str) -> int:
        """Return the resting set that any of its members stands for."""
        if error := self.transient_error(species):
            raise error
        return self.entry(self.find(species)).scc

    def transient_error(self, species: str) -> InputError | None:
        """Return the error for a species that is transient where a resting set is needed."""
        number = self.find(species)
        record = self.entry(number).complex
        if record.resting:
            return None
        fates = self.fates(number)
        shown = "; ".join(
            f"{' + '.join(fate.resting_sets)} ({fate.probability:.3g})"
            for fate in fates[:_CANDIDATES]
        )
        return InputError(
            f"{record.name} is transient, and a resting set is needed. "
            f"Its fates are: {shown}{'; ...' if len(fates) > _CANDIDATES else '.'}"
        )

    def with_hash(self, digits: str) -> int | None:
        """Return the complex with this whole hash, if the project has it."""
        return next(iter(self.stored.with_hash_prefix(digits, 1)), None)

    def _by_kernel(self, text: str) -> int:
        from pepperdb.formats.readers.kernel import read_kernel

        try:
            kernel = read_kernel(text, self.lengths)
        except InputError as error:
            raise NotFoundError(str(error)) from error
        number = self.with_hash(Alphabet(self.lengths).hash(kernel).hex())
        if number is None:
            raise self._absent(f"The complex '{text}'", kernel)
        return number

    def _by_prefix(self, text: str) -> list[int]:
        """Return some complexes whose generated name, hash or resting set's hash begins so."""
        search, limit = self.stored.with_hash_prefix, _CANDIDATES + 1
        ids = search(text[1:], limit) if re.fullmatch(r"e[0-9a-f]{3,32}", text) else []
        is_whole_name = len(ids) == 1 and len(text) > NAME_DIGITS
        if not is_whole_name and re.fullmatch(r"[0-9a-fA-F]{1,32}", text):
            ids += search(text, limit) or search(text, limit, of_sets=True)
        return list(dict.fromkeys(ids))

    def _absent(self, subject: str, kernel: str) -> AbsentError:
        project = self.project
        error = AbsentError(f"{subject} does not turn up in {project.name}{SO_FAR[project.state]}.")
        error.kernel, error.lengths = kernel, self.lengths
        return error


def _reaction(
    kind: str,
    row: StoredReaction | StoredCondensed,
    species: dict[int, Complex],
    fast: bool,
    leak: bool,
) -> Reaction:
    reactants = sorted([species[number] for number in row.reactants], key=_name)
    products = sorted([species[number] for number in row.products], key=_name)
    return Reaction(
        kind,
        tuple([reactant.name for reactant in reactants]),
        tuple([product.name for product in products]),
        row.rate,
        fast,
        (*reactants, *products),
        leak,
    )


def _name(record: Complex) -> str:
    return record.name
