"""The five moves: bind11, bind21, open, and 3-way and 4-way branch migration."""

from typing import Final

from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.model import RELEASE_CUTOFFS, Model
from pepperdb.chemistry.pricing import Rates
from pepperdb.chemistry.sites import Binding, FourWay, Opening, Rearrangement, Site, ThreeWay, pair
from pepperdb.chemistry.structure import UNPAIRED, Structure, split

# The rate of each reaction, by its type and sorted products.
Found = dict[tuple[str, tuple[str, ...]], float]

# Where no cutoff is given, thermodynamic rates open any helix that melts this fast, in /s.
MELTING: Final = 1.0
# Up to this many items, it is quicker to try all pairs of a loop than to sort them by domain.
_SMALL_LOOP: Final = 24


class Exposed:
    """An item of a nicked loop, in a structure turned so that this loop is the exterior one."""

    def __init__(self, structure: Structure, at: int) -> None:
        self.structure = structure
        self.at = at


class Moves:
    """Finds the sites of structures under one model, and has `rates` price them."""

    def __init__(self, model: Model, rates: Rates) -> None:
        self.rates = rates
        self.alphabet = rates.setting.alphabet
        self.pace = rates.setting.pace
        self.grun2015_moves = model.name == "grun2015"
        self.extends = model.max_helix and not self.grun2015_moves
        self.opens_helices = model.max_helix
        self.melts = model.release_cutoff_1_1 is None
        usual = RELEASE_CUTOFFS[model.name] if self.melts else 0
        self.cutoff_1_1 = model.release_cutoff_1_1 or usual
        self.cutoff_1_2 = model.release_cutoff_1_2 or usual
        self.k_slow = model.k_slow
        self.remote = not model.reject_remote
        self.three_way = not model.ignore_branch_3way
        self.four_way = not model.ignore_branch_4way

    def unimolecular(self, structure: Structure) -> Found:
        """Return every move of one complex that is not below `k_slow`."""
        found: Found = {}
        loops = Loops(structure, self.alphabet.lengths)
        for items in loops.items:
            if len(items) <= _SMALL_LOOP:
                self._try_pairs(loops, items, found)
            else:
                for some in _by_domain(loops, items):
                    self._try_pairs(loops, some, found)
        self._open(loops, found)
        return found

    def ignored_melting(self, structure: Structure) -> float:
        """Return the rate at which a complex falls apart by openings too long and slow to count."""
        total = 0.0
        if self.melts:
            for site in self._openings(Loops(structure, self.alphabet.lengths)):
                if site.length > self.cutoff_1_2 and site.splits():
                    rate = self.rates.opening(site)
                    total += rate if rate < MELTING else 0.0
        return total

    def exposed(self, structure: Structure) -> dict[int, list[Exposed]]:
        """Return, by code, the unpaired domains that lie in a loop with a nick."""
        loops = Loops(structure, self.alphabet.lengths)
        exposed: dict[int, list[Exposed]] = {}
        for items in loops.items:
            nick = loops.nick(items[0])
            free = [at for at in items if loops.free(at)]
            if nick == -1 or not free:
                continue
            size = len(structure.codes)
            first = (nick + 1) % size
            turned = structure.starting_at(first)
            for at in free:
                place = Exposed(turned, (at - first) % size)
                exposed.setdefault(structure.codes[at], []).append(place)
        return exposed

    def bind21(self, ones: dict[int, list[Exposed]], others: dict[int, list[Exposed]]) -> Found:
        """Return every way for two complexes to join, given what they expose."""
        found: Found = {}
        for code, places in ones.items():
            partners = others.get(code ^ 1)
            if partners is None:
                continue
            for one in places:
                for other in partners:
                    self._join(one, other, found)
        return found

    def record(self, found: Found, move: str, site: Rearrangement, rate: float) -> None:
        """Add the reaction that a step at this site makes."""
        after = Structure(site.codes, site.pairs_after())
        if site.splits():
            one, other = [self.alphabet.to_kernel(part) for part in split(after)]
            self._keep(found, move, (one, other) if one <= other else (other, one), rate)
        else:
            self._keep(found, move, (self.alphabet.to_kernel(after),), rate)

    def _keep(self, found: Found, move: str, products: tuple[str, ...], rate: float) -> None:
        """When several sites give one reaction, it has the highest of their rates."""
        key = (move, products)
        known = found.get(key, 0.0)
        if rate > known:
            found[key] = rate
        if known == 0.0:
            self.pace.hold(products)

    def _try_pairs(self, loops: Loops, items: list[int], found: Found) -> None:
        """Try the moves between each two items of a loop that are of one domain."""
        codes = loops.codes
        pairs = loops.pairs
        for index in range(len(items) - 1):
            one = items[index]
            domain = codes[one] >> 1
            for later in range(index + 1, len(items)):
                other = items[later]
                if codes[other] >> 1 != domain:
                    continue
                self.pace.spend(len(codes))
                equal = codes[one] == codes[other]
                if pairs[one] == UNPAIRED and pairs[other] == UNPAIRED:
                    if not equal:
                        self._bind11(loops, min(one, other), max(one, other), found)
                elif pairs[one] == UNPAIRED:
                    self._branch_3way(loops, one, other, found)
                elif pairs[other] == UNPAIRED:
                    self._branch_3way(loops, other, one, found)
                elif equal:
                    self._branch_4way(loops, one, other, found)

    def _join(self, one: Exposed, other: Exposed, found: Found) -> None:
        both = one.structure.beside(other.structure)
        codes = both.codes
        pairs = both.pairs
        self.pace.spend(len(codes))
        left = one.at
        right = other.at + len(one.structure.codes)
        count = self._reach(codes, pairs, left, right, -1)
        left -= count
        right += count
        count = self._reach(codes, pairs, left, right, 1)
        for step in range(count + 1):
            pair(pairs, left + step, right - step)
        rate = self.rates.bind21(Site(codes, self.alphabet.lengths, left, left + count))
        self._keep(found, "bind21", (self.alphabet.to_kernel(both),), rate)

    def _reach(self, codes: list[int], pairs: list[int], left: int, right: int, step: int) -> int:
        """Count the further pairs that a binding step takes, inwards (1) or outwards (-1)."""
        count = 0
        while self.extends:
            left += step
            right -= step
            if left < 0 or left >= right or codes[left] != codes[right] ^ 1:
                break
            if pairs[left] != UNPAIRED or pairs[right] != UNPAIRED:
                break
            count += 1
        return count

    def _bind11(self, loops: Loops, left: int, right: int, found: Found) -> None:
        if self._reach(loops.codes, loops.pairs, left, right, -1):
            return  # The outermost pair of the run makes this step.
        count = self._reach(loops.codes, loops.pairs, left, right, 1)
        site = Binding(loops, left, left + count, right)
        rate = self.rates.bind11(site)
        if rate >= self.k_slow:
            self.record(found, "bind11", site, rate)

    def _open(self, loops: Loops, found: Found) -> None:
        for site in self._openings(loops):
            self.pace.spend(len(loops.pairs))
            cutoff = self.cutoff_1_2 if site.splits() else self.cutoff_1_1
            short = cutoff == 0 or site.length <= cutoff
            if short or self.melts:
                rate = self.rates.opening(site)
                if rate >= (self.k_slow if short else MELTING):
                    self.record(found, "open", site, rate)

    def _openings(self, loops: Loops) -> list[Opening]:
        """Return each run of paired domains that one step would open."""
        sites = []
        first = 0
        while first < len(loops.pairs):
            last = first
            if loops.pairs[first] > first:
                while self.opens_helices and loops.stacked(last, 1):
                    last += 1
                sites.append(Opening(loops, first, last))
            first = last + 1
        return sites

    def _branch_3way(self, loops: Loops, invader: int, stem: int, found: Found) -> None:
        if not self.three_way:
            return
        site = ThreeWay(loops, invader, stem, self.extends)
        near = site.near
        if not (self.remote or near.tight()):
            return
        # The paper's invader must be tethered, and sit right beside a stem of the tether.
        if self.grun2015_moves and not (
            near.closed and near.stems and not loops.free(invader + site.step)
        ):
            return
        rate = self.rates.branch_3way(site)
        if rate >= self.k_slow:
            self.record(found, "branch-3way", site, rate)

    def _branch_4way(self, loops: Loops, one: int, other: int, found: Found) -> None:
        if not self.four_way:
            return
        site = FourWay(loops, one, other, self.extends)
        direct = site.there.tight() or site.back.tight()
        if not direct and (self.grun2015_moves or not self.remote):
            return
        rate = self.rates.branch_4way(site)
        if rate >= self.k_slow:
            self.record(found, "branch-4way", site, rate)


def _by_domain(loops: Loops, items: list[int]) -> list[list[int]]:
    """Group a loop's items by domain, leaving out a group that is one unpaired domain repeated."""
    groups: dict[int, list[int]] = {}
    for at in items:
        groups.setdefault(loops.codes[at] >> 1, []).append(at)
    return [
        group
        for group in groups.values()
        if any(loops.spelled(at) != loops.codes[group[0]] for at in group)
    ]
