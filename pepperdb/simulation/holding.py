"""How much of each resting set the transients hold, over a course.

A condensed species stands for its free molecules and for the transients that will become it. The
condensed reactions take all of that for free, which is their only error. Each meeting keeps an
amount of transients in proportion to the free amounts that meet, and follows a change in those
after a delay, which is the lifetime of the transients.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import mul
from typing import TypeAlias

from pepperdb.chemistry.kernel import complement, strand_count
from pepperdb.chemistry.system import Species
from pepperdb.network.graph import Node
from pepperdb.simulation.kinetics import Kinetics, Step
from pepperdb.simulation.sketch import Sketch
from pepperdb.simulation.transients import Transients, resting_k_fast
from pepperdb.simulation.verdict import Held

# Two resting sets. The second is `ALONE` for the slow reactions of one, and its amount is 1.
Meeting: TypeAlias = tuple[int, int]
ALONE = 0
_ByMeeting: TypeAlias = dict[Meeting, float]

# As parts of the smallest dose: an amount that cannot matter, and one that matters when it is held.
_TRACE, _NOTABLE = 1e-6, 1e-2
_SWEEPS = 20


class Tube:
    """A course by resting set, and the transients of the meetings that have been examined.

    `totals` and `free` give each set's amount at each time. The sketch is one or the other.
    """

    def __init__(
        self, graph: Transients, labels: Sequence[Species], kinetics: Kinetics, course: Sketch
    ) -> None:
        self.graph = graph
        self.spans = [0.0, *(later - time for time, later in pairwise(course.times))]
        self.dose = kinetics.least_dose()
        self.names: dict[int, str] = {}
        self.totals = {ALONE: [1.0] * len(course.times)}
        self.dwell: dict[Meeting, dict[Node, float]] = {}
        # What each meeting holds of a set, for each unit of the product of its amounts.
        self._holds: dict[int, dict[Meeting, float]] = {}
        self._lifetimes: dict[Meeting, float] = {}
        self._met: dict[Meeting, list[float]] = {}
        columns = list(zip(*course.rows, strict=True))
        present = [at for at, column in enumerate(columns) if max(column) > _TRACE * self.dose]
        sets: dict[int, int] = {}
        self.whole = True
        for at in sorted(present, key=lambda at: -max(columns[at])):
            if graph.work > graph.effort / 2:
                self.whole = False
                break
            node = graph.settled(labels[at].kernel)
            for scc, copies in graph.copies(node).items():
                known = self.totals.get(scc, [0.0] * len(course.times))
                self.totals[scc] = [a + copies * b for a, b in zip(known, columns[at], strict=True)]
                if node.resting or scc not in self.names:
                    self.names[scc] = labels[at].name
            if node.resting:
                sets[at] = node.scc
        self.free = self.totals
        self.peaks = {scc: max(amounts) for scc, amounts in self.totals.items()}
        self._constant = {sets.get(at) for at in kinetics.constant}
        self.steps = [
            Step(tuple(sets[s] for s in left), tuple(sets[s] for s in right if s in sets), rate)
            for left, right, rate in kinetics.steps
            if all(s in sets for s in left)
        ]

    def examine(self, only: set[int], size_limit: float) -> Iterator[None]:
        """Examine the meetings of `only` these sets, or of all, and yield after each set's.

        The most crowded set goes first, and then those with the fewest partners.
        """
        graph = self.graph
        exposing: dict[str, list[int]] = {}
        for scc in self.names:
            for domain in graph.exposing(scc):
                exposing.setdefault(domain, []).append(scc)
        crowds = {d: sum(self.peaks[scc] for scc in sets) for d, sets in exposing.items()}
        wants = {
            s: list(map(complement, graph.exposing(s))) for s in self.names if s in only or not only
        }
        order = sorted(wants, key=lambda s: sum(len(exposing.get(d, ())) for d in wants[s]))
        varying = [s for s in order if s not in self._constant]
        crowded = sorted(varying, key=lambda s: sum(crowds.get(d, 0.0) for d in wants[s]))[-1:]
        sizes = {scc: strand_count(graph.members[scc][0].kernel) for scc in self.names}
        for one in dict.fromkeys(crowded + order):
            for other in [ALONE, *(scc for d in wants[one] for scc in exposing.get(d, ()))]:
                meeting = (max(one, other), min(one, other))
                if meeting not in self.dwell and sizes[one] + sizes.get(other, 0) <= size_limit:
                    self._add(meeting)
            yield

    def flux(self, sets: Sequence[int], rate: float = 1.0) -> list[float]:
        """Return a rate times the free amounts of one or two sets, at each time."""
        one, other = (*sets, ALONE)[:2]
        return [rate * a * b for a, b in zip(self.free[one], self.free[other], strict=True)]

    def met(self, meeting: Meeting) -> list[float]:
        """Return what the constants in `dwell` multiply to give amounts, at each time."""
        if meeting not in self._met:
            self._met[meeting] = self.delayed(self.flux(meeting), self._lifetimes[meeting])
        return self._met[meeting]

    def delayed(self, amounts: Sequence[float], lifetime: float) -> list[float]:
        """Return how far something with this lifetime has come towards some steady amounts."""
        found, reached = [], 0.0
        for row, amount in enumerate(amounts):
            reached += (amount - reached) * self._renewed(row, lifetime)
            found.append(reached)
        return found

    def integral(self, amounts: Sequence[float]) -> float:
        """Sum something over the course."""
        return float(sum(map(mul, amounts, self.spans)))

    def named(self, meeting: Meeting) -> tuple[str, ...]:
        """Return the names of the sets that meet."""
        return tuple(sorted(self.names[scc] for scc in meeting if scc != ALONE))

    def split_totals(self) -> None:
        """Work out `free`, given that the sketch is of the condensed network."""
        holds = {scc: self._holds[scc] for scc in self._holds if self._may_matter(scc)}
        self.free = self.totals | {scc: [] for scc in holds}
        self._met = {}
        met = dict.fromkeys((meeting for each in holds.values() for meeting in each), 0.0)
        parts = dict.fromkeys(self.totals, 1.0)
        for row in range(len(self.spans)):
            renewed = {meeting: self._renewed(row, self._lifetimes[meeting]) for meeting in met}
            met = {meeting: met[meeting] * (1 - renewed[meeting]) for meeting in met}
            terms = {scc: _terms(scc, each, renewed, met) for scc, each in holds.items()}
            free = {scc: amounts[row] * parts[scc] for scc, amounts in self.totals.items()}
            for _ in range(_SWEEPS):
                settled = True
                for scc, (earlier, own, foreign) in terms.items():
                    if total := self.totals[scc][row]:
                        coming = sum([k * free[one] * free[other] for k, one, other in foreign])
                        bound = sum([k * free[other] for k, other in own])
                        part = max(1 - (earlier + coming) / total, 0.0) / (1 + bound)
                        settled = settled and abs(part - parts[scc]) <= 0.02 * part
                        parts[scc], free[scc] = part, part * total
                if settled:
                    break
            for scc in holds:
                self.free[scc].append(free[scc])
            for meeting in met:
                met[meeting] += renewed[meeting] * free[meeting[0]] * free[meeting[1]]

    def add_transients(self) -> None:
        """Work out `totals`, given that the sketch is of the detailed network's resting sets."""
        self.totals = dict(self.free)
        for scc, holds in self._holds.items():
            parts = [[k * each for each in self.met(meeting)] for meeting, k in holds.items()]
            self.totals[scc] = list(map(sum, zip(self.free[scc], *parts, strict=True)))

    def held(self, tolerance: float) -> dict[int, Held]:
        """Return the sets of which more than a part `tolerance` is held."""
        found = {}
        for scc, holds in self._holds.items():
            totals = self.totals[scc]
            held = [a - b for a, b in zip(totals, self.free[scc], strict=True)]
            if max(held) < _NOTABLE * self.dose:
                continue
            parts = [a / b if b else 0.0 for a, b in zip(held, totals, strict=True)]
            share = max(max(held) / max(totals), self._slowing(scc, parts))
            if share > tolerance:
                row = held.index(max(held))
                meeting = max(holds, key=lambda m: holds[m] * self.met(m)[row])
                dwell = self.dwell[meeting]
                longest = max(dwell, key=lambda n: dwell[n] * self.graph.copies(n).get(scc, 0.0))
                k_fast = resting_k_fast(longest)
                found[scc] = Held(self.names[scc], share, self.named(meeting), k_fast)
        return found

    def _renewed(self, row: int, lifetime: float) -> float:
        """Return what part of some transients is replaced since the last row.

        A tube starts with none. If only its start is checked, they are taken to have built up.
        """
        return self.spans[row] / (self.spans[row] + lifetime) if len(self.spans) > 1 else 1.0

    def _slowing(self, scc: int, parts: list[float]) -> float:
        """Return the most that is held of a set on average while one of its main reactions runs.

        A catalyst may be scarce for most of a course, and still set its pace.
        """
        worst = 0.0
        for left, right, rate in self.steps:
            if scc in left:
                one, other = (self.totals[each] for each in (*left, ALONE)[:2])
                flux = [rate * a * b for a, b in zip(one, other, strict=True)]
                passed = self.integral(flux)
                if passed > 0.1 * max(min(self.peaks[s] for s in left + right), self.dose):
                    worst = max(worst, self.integral(list(map(mul, flux, parts))) / passed)
        return worst

    def _add(self, meeting: Meeting) -> None:
        dwell = self.dwell[meeting] = self.graph.dwell(self.graph.meet(*meeting))
        if dwell:
            self._lifetimes[meeting] = self.graph.lifetime(dwell)
        for node, amount in dwell.items():
            for scc, copies in self.graph.copies(node).items():
                if scc in self.names and scc not in self._constant:
                    holds = self._holds.setdefault(scc, {})
                    holds[meeting] = holds.get(meeting, 0.0) + amount * copies

    def _may_matter(self, scc: int) -> bool:
        """Tell whether much of a set could be held, if all that meet were at their peaks."""
        peaks = self.peaks
        most = sum(k * peaks[one] * peaks[other] for (one, other), k in self._holds[scc].items())
        return most > _NOTABLE * min(peaks[scc], self.dose)


def _terms(
    scc: int, holds: _ByMeeting, renewed: _ByMeeting, met: _ByMeeting
) -> tuple[float, list[tuple[float, int]], list[tuple[float, int, int]]]:
    """Return what is still held of a set, the meetings that it takes part in, and the others."""
    earlier, own, foreign = 0.0, [], []
    for meeting, constant in holds.items():
        earlier += constant * met[meeting]
        if scc in meeting:
            own.append((constant * renewed[meeting], sum(meeting) - scc))
        else:
            foreign.append((constant * renewed[meeting], *meeting))
    return earlier, own, foreign
