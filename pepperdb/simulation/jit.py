"""Just-in-time enumeration: reactions are found only between species that are present together."""

import math
import re
import warnings
from typing import NamedTuple

from pepperdb.chemistry.kernel import NAME_DIGITS, complement, generated_name, strand_count
from pepperdb.chemistry.reactor import GIVEN_MARK
from pepperdb.chemistry.system import Species
from pepperdb.condensation.fates import condensed_rates
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.resting import RestingSetNodes
from pepperdb.errors import CondensationError, NotFoundError, PepperdbWarning
from pepperdb.formats.readers.kernel import read_kernel
from pepperdb.network.graph import Edge, Node, edges_of
from pepperdb.network.protocol import Network
from pepperdb.simulation.kinetics import Array, Outcomes, Step
from pepperdb.simulation.mixture import Mixture
from pepperdb.simulation.ssa import StochasticState


class _Known(NamedTuple):
    """What is kept of a species, since the explorer may forget its nodes."""

    id: int
    size: int
    exposed: tuple[str, ...]


class JitMixture(Mixture):
    """A network that grows as `appeared` is told of species.

    Species are numbered in an order that chemistry alone sets, never by their rows, so a seed
    gives the same trajectory whatever the library knows already.
    """

    def __init__(
        self, network: Network, explorer: Explorer, detailed: bool, max_complex_size: int
    ) -> None:
        system = network.system()
        super().__init__(system, detailed)
        self._network = network
        self._explorer = explorer
        self._limit = max_complex_size or math.inf
        self._lengths = system.lengths()
        self._kernels = {species.name: species.kernel for species in system.species}
        self._ids: list[int] = []
        self._numbers: dict[int, int] = {}
        self._known: dict[int, _Known] = {}
        self._met: set[tuple[int, int]] = set()
        # The species that expose each domain. Those that have run out are dropped when next seen.
        self._exposing: dict[str, dict[int, None]] = {}
        self._wanted: list[str] = []
        self.appeared = self._on_appearing

    def find(self, species: str) -> Species:
        text = str(species).strip()
        if text in self._kernels:
            kernel = self._kernels[text]
        elif text in self._lengths or re.search(r"[\s()+*^]", text):
            kernel = read_kernel(text, self._lengths)
        else:
            kernel = self._network.complex(text).kernel
        return Species(self._name(kernel), kernel)

    def watch(self, species: list[str]) -> None:
        self._wanted = species
        super().watch([text for text in species if not self._may_turn_up(text)])

    def columns(self, record: Array) -> dict[Species, int]:
        """Unless told otherwise, give the named species and those that some row holds."""
        present = record.max(axis=0, initial=0.0) > 0
        recorded = list(zip(range(len(present)), self.labels, strict=False))
        if not self._wanted:
            named = [pair for pair in recorded if pair[1].kernel in self.declared]
            others = [
                (at, s) for at, s in recorded if present[at] and s.kernel not in self.declared
            ]
            return {label: at for at, label in sorted(named, key=lambda p: p[1].name) + others}
        found = {label.name: (at, label) for at, label in recorded} | self._watched
        if missing := [text for text in self._wanted if text not in found]:
            warnings.warn(f"{', '.join(missing)} did not turn up.", PepperdbWarning, stacklevel=2)
        return {found[text][1]: found[text][0] for text in self._wanted if text in found}

    def poll(self) -> None:
        self._explorer.poll()

    def _may_turn_up(self, species: str) -> bool:
        """Tell whether only the run can show which complex a generated name stands for."""
        try:
            self.find(species)
        except NotFoundError:
            return bool(re.fullmatch(rf"e[0-9a-f]{{{NAME_DIGITS},}}", species))
        return False

    def number(self, kernel: str) -> int | None:
        node = self._settled(kernel)
        if self.detailed:
            return self._numbered([node.id])[0]
        return self._numbered([node.scc])[0] if node.resting else None

    def fates(self, species: Species) -> Outcomes:
        return self._outcomes(self._settled(species.kernel).fates or {})

    def _on_appearing(self, tube: StochasticState, species: int) -> None:
        """Add the reactions of a species, alone and with all that it can now meet."""
        self._explorer.trim()
        first = species not in self._known
        if first:
            self._known[species] = self._inspect(self._ids[species])
        exposed = self._known[species].exposed
        for domain in exposed:
            self._exposing.setdefault(domain, {})[species] = None
        partners: set[int] = set()
        for domain in exposed:
            others = self._exposing.get(complement(domain), {})
            for other in list(others):
                pair = (min(species, other), max(species, other))
                if not tube.holds(other):
                    del others[other]
                elif pair not in self._met and (
                    domain.startswith(GIVEN_MARK) or not self._too_large(*pair)
                ):
                    self._met.add(pair)
                    partners.add(other)
        sides: list[tuple[int, ...]] = [(species,)] if first else []
        sides += [(species, other) for other in sorted(partners)]
        if sides:
            self._react(sides)

    def _too_large(self, one: int, other: int) -> bool:
        return self._known[one].size + self._known[other].size > self._limit

    def _react(self, sides: list[tuple[int, ...]]) -> None:
        found = self._detailed_edges(sides) if self.detailed else self._slow_edges(sides)
        for side, edges in zip(sides, found, strict=True):
            if len(side) > 1 and self._too_large(*side):
                edges[:] = [edge for edge in edges if self._explorer.is_given(edge)]
        if not self.detailed:
            self._explorer.settle([n for edges in found for edge in edges for n in edge.products])
        for side, edges in zip(sides, found, strict=True):
            rates = _summed(edges) if self.detailed else condensed_rates(edges)
            for products, rate in self._outcomes(rates).items():
                self.kinetics.steps.append(Step(side, products, rate))

    def _slow_edges(self, sides: list[tuple[int, ...]]) -> list[list[Edge]]:
        groups = [self._explorer.groups([self._ids[one] for one in side]) for side in sides]
        meetings = [(side[0], side[1] if len(side) > 1 else None) for side in groups]
        found = self._explorer.slow_reactions(meetings)
        if self._explorer.reactor.leaks:
            return _added(found, self._explorer.leak_reactions(meetings))
        return found

    def _detailed_edges(self, sides: list[tuple[int, ...]]) -> list[list[Edge]]:
        cache = self._explorer.cache
        nodes = [cache.by_id([self._ids[one] for one in side]) for side in sides]
        alone = [side[0] for side in nodes if len(side) == 1]
        cache.expand(alone)
        found = [[edge for edge in edges_of(n) if edge.fast or n.resting] for n in alone]
        pairs = [sorted(side, key=lambda node: node.kernel) for side in nodes[len(alone) :]]
        joins = cache.join(pairs)
        return found + (_added(joins, cache.join(pairs, True)) if cache.reactor.leaks else joins)

    def _inspect(self, key: int) -> _Known:
        explorer = self._explorer
        (node,) = explorer.cache.by_id([key])
        if not node.scc:
            explorer.settle([node])
        exposed: tuple[str, ...] = ()
        if node.resting:
            reactor = explorer.reactor
            group = RestingSetNodes([node], reactor) if self.detailed else explorer.groups([key])[0]
            # Any two species that are present may leak, as in a guided enumeration.
            exposed = (*group.exposing, *(group.leaking if reactor.leaks else ()))
        return _Known(key, strand_count(node.kernel), exposed)

    def _settled(self, kernel: str) -> Node:
        nodes = self._explorer.cache.by_kernel([kernel])
        self._explorer.settle(nodes)
        return nodes[0]

    def _outcomes(self, weights: dict[tuple[int, ...], float]) -> Outcomes:
        """Turn multisets of row ids into multisets of species."""
        if any(map(math.isnan, weights.values())):
            raise CondensationError(
                "The simulation met a condensed rate that cannot be computed. "
                "Simulate the detailed network with `detailed=True`."
            )
        keys = list({key for outcome in weights for key in outcome})
        numbers = dict(zip(keys, self._numbered(keys), strict=True))
        outcomes = {tuple(sorted(numbers[key] for key in o)): w for o, w in weights.items()}
        return dict(sorted(outcomes.items()))

    def _numbered(self, keys: list[int]) -> list[int]:
        nodes = self._explorer.cache.by_id([key for key in keys if key not in self._numbers])
        for node in sorted(nodes, key=lambda node: node.kernel):
            kernel = node.kernel if self.detailed else self._representative(node)
            name = self._name(kernel)
            self._kernels[name] = kernel
            self._numbers[node.id] = self._enrol(name, kernel)
            self._ids.append(node.id)
        return [self._numbers[key] for key in keys]

    def _representative(self, node: Node) -> str:
        """Return the member that names a resting set: an initial one, else a named one."""
        members = self._explorer.groups([node.id])[0].members
        named = [self.declared[m.kernel] for m in members if m.kernel in self.declared]
        return min(named, key=lambda s: (not s.initial, s.name)).kernel if named else node.kernel

    def _name(self, kernel: str) -> str:
        if kernel in self.declared:
            return self.declared[kernel].name
        digits = self._explorer.reactor.alphabet.hash(kernel).hex()
        name = generated_name(digits, [], ())
        # A complex that is asked about twice keeps its name.
        if self._kernels.get(name, kernel) != kernel:
            name = generated_name(digits, [], {n for n, k in self._kernels.items() if k != kernel})
        return name


def _added(joins: list[list[Edge]], leaks: list[list[Edge]]) -> list[list[Edge]]:
    return [some + more for some, more in zip(joins, leaks, strict=True)]


def _summed(edges: list[Edge]) -> dict[tuple[int, ...], float]:
    rates: dict[tuple[int, ...], float] = {}
    for edge in edges:
        products = tuple(node.id for node in edge.products)
        rates[products] = rates.get(products, 0.0) + edge.rate
    return rates
