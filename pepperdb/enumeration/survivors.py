"""Which resting sets of a stored view are still reached, once the initial complexes have changed.

Missing one is safe, since the engine would find it again, but costs all of its meetings. That
matters when an edit replaces a gate in the middle of a cascade: all that lies behind it is reached
only through complexes that are new. So those are followed too, for a short time.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from pepperdb.chemistry.kernel import complement, domains_of, strand_count
from pepperdb.condensation.fates import condensed_rates
from pepperdb.enumeration.checkpoints import Checkpoints
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.store import retraction
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts
from pepperdb.store.projects import ProjectRow

# The search through new complexes gets about a tenth of the time that the view took to make.
_LEAST_SECONDS = 0.5
_SECONDS_PER_COMPLEX = 3e-6
_MEETINGS_AT_ONCE = 2000
# A domain of up to this many nucleotides lets go again under every model's default cutoff.
_SHORT = 8


class _OutOfTimeError(Exception):
    """Ends the search, with what it has found so far."""


class Survivors:
    """Follows the condensed reactions of `source`'s view. This adds facts, and commits nothing."""

    def __init__(self, database: Database, source: ProjectRow, request: Request) -> None:
        self._database = database
        self._source = source
        self._limit = request.limits.with_defaults().max_complex_size
        seconds = _LEAST_SECONDS + _SECONDS_PER_COMPLEX * source.complexes
        # Counting processor time gives the search as much room on a busy machine as on an idle one.
        self._budget = time.process_time() + seconds
        self._deadline = time.monotonic() + (request.limits.time_limit or math.inf)
        self._may_give_up = False
        facts = Facts(database, source.model_id, source.id)
        checkpoints = Checkpoints(facts.flush)
        checkpoints.watchers.append(self._watch_the_time)
        self._explorer = Explorer(facts, ReactionSolver(request.model, request.system), checkpoints)
        self._lengths = request.system.lengths()
        self._kernels = retraction.set_kernels(database, source.id)
        self._names: dict[int, set[str]] = {}
        self._old = set(self._kernels)
        self._reached: set[int] = set()
        # For each resting set, its partner and a product in each of its condensed reactions.
        self._steps: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for one, other, product in retraction.condensed_steps(database, source.id):
            self._steps[one].append((other, product))
            self._steps[other].append((one, product))

    @property
    def expanded(self) -> int:
        """How many complexes had their moves computed on the way."""
        return self._explorer.cache.expanded

    def unreached(self, initial: Iterable[int]) -> set[int]:
        """Return the resting sets of the view that these complexes were not found to lead to."""
        explorer = self._explorer
        nodes = explorer.cache.by_id(sorted(initial))
        known = [node for node in nodes if node.admitted]
        # What the view's own initial complexes lead to must be found whole, however long it takes.
        explorer.cache.load_fates(known)
        self._reach(scc for node in known for fate in node.fates or () for scc in fate)
        self._may_give_up = True
        if len(known) < len(nodes) and self._old - self._reached:
            with suppress(_OutOfTimeError):
                explorer.settle(nodes)
                self._reach(scc for node in nodes for fate in node.fates or () for scc in fate)
                self._follow_new_sets()
            explorer.facts.flush()
        return self._old - self._reached

    def _reach(self, sets: Iterable[int]) -> None:
        """Mark resting sets as reached, with all that the view's reactions then make."""
        waiting = list(sets)
        while waiting:
            scc = waiting.pop()
            if scc not in self._reached:
                self._reached.add(scc)
                waiting += [made for other, made in self._steps[scc] if other in self._reached]

    def _follow_new_sets(self) -> None:
        """Let each set that the view lacks meet all that is reached, until no more is."""
        exposed: dict[int, list[str]] = defaultdict(list)
        for scc, domain in retraction.exposures(self._database, self._source.id):
            exposed[scc].append(domain)
        # The sets that have had their turn, by exposed domain: all of them, and just the new ones.
        everyone: dict[str, list[int]] = defaultdict(list)
        newcomers: dict[str, list[int]] = defaultdict(list)
        done: set[int] = set()
        while (arrived := sorted(self._reached - done)) and self._old - self._reached:
            done.update(arrived)
            for group in self._explorer.groups([scc for scc in arrived if scc not in self._old]):
                exposed[group.id] = list(group.exposing)
                self._kernels[group.id] = group.members[0].kernel
            meetings: list[tuple[int, int | None]] = []
            for scc in arrived:
                new = scc not in self._old
                self._names[scc] = set(domains_of(self._kernels[scc]))
                for domain in exposed[scc]:
                    everyone[domain].append(scc)
                    newcomers[domain] += [scc] * new
                index = everyone if new else newcomers
                partners = {other for d in exposed[scc] for other in index[complement(d)]}
                meetings += [(scc, None)] * new
                meetings += [
                    (scc, other) for other in sorted(partners) if self._promising(scc, other)
                ]
                self._watch_the_time()
            remaining = iter(meetings)
            while some := list(islice(remaining, _MEETINGS_AT_ONCE)):
                self._meet(some)

    def _promising(self, one: int, other: int) -> bool:
        """Tell whether two sets fit the size limit, and may do more than bind and part again.

        That takes a long domain, or a toehold and a second domain to migrate through.
        """
        common = self._names[one] & self._names[other]
        if len(common) == 1 and self._lengths[min(common)] <= _SHORT:
            return False
        size = strand_count(self._kernels[one]) + strand_count(self._kernels[other])
        return not self._limit or size <= self._limit

    def _meet(self, meetings: list[tuple[int, int | None]]) -> None:
        explorer = self._explorer
        explorer.trim()
        ones = explorer.groups([one for one, _ in meetings])
        others = explorer.groups([other or one for one, other in meetings])
        found = explorer.slow_reactions(
            [
                (one, other if partner else None)
                for one, other, (_, partner) in zip(ones, others, meetings, strict=True)
            ]
        )
        explorer.settle([node for edges in found for edge in edges for node in edge.products])
        self._reach(scc for edges in found for fate in condensed_rates(edges) for scc in fate)

    def _watch_the_time(self) -> None:
        late = time.process_time() > self._budget or time.monotonic() > self._deadline
        if late and self._may_give_up:
            raise _OutOfTimeError
