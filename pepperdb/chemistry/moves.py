"""The five moves: bind11, bind21, open, and 3-way and 4-way branch migration."""

from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.rates import Badelt2020, Grun2015, Rates
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet, Structure, split

# The rate of each reaction, by its type and sorted products.
Found = dict[tuple[str, tuple[str, ...]], float]


class Site:
    """An exposed domain, in a structure turned so that the domain's loop is the exterior one."""

    def __init__(self, structure: Structure, at: int) -> None:
        self.structure = structure
        self.at = at


class Moves:
    """Finds the reactions of structures under one model."""

    def __init__(self, model: Model, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.rates: Rates = Grun2015() if model.rates == "grun2015" else Badelt2020(model.dg_bp)
        self.grun2015_moves = model.name == "grun2015"
        self.extends = model.max_helix and not self.grun2015_moves
        self.opens_helices = model.max_helix
        self.cutoff_1_1 = model.release_cutoff_1_1 or 0
        self.cutoff_1_2 = model.release_cutoff_1_2 or 0
        self.remote = not model.reject_remote
        self.three_way = not model.ignore_branch_3way
        self.four_way = not model.ignore_branch_4way

    def unimolecular(self, structure: Structure) -> Found:
        """Return every move of one complex, whatever its rate."""
        found: Found = {}
        loops = Loops(structure, self.alphabet.lengths)
        codes = structure.codes
        pairs = structure.pairs
        for items in loops.items:
            for index in range(len(items) - 1):
                one = items[index]
                domain = codes[one] >> 1
                for later in range(index + 1, len(items)):
                    other = items[later]
                    if codes[other] >> 1 != domain:
                        continue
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
        self._open(loops, found)
        return found

    def sites(self, structure: Structure) -> dict[int, list[Site]]:
        """Return, by code, the unpaired domains that lie in a loop with a nick."""
        loops = Loops(structure, self.alphabet.lengths)
        sites: dict[int, list[Site]] = {}
        for items in loops.items:
            nick = loops.nick(items[0])
            exposed = [at for at in items if loops.free(at)]
            if nick == -1 or not exposed:
                continue
            size = len(structure.codes)
            first = (nick + 1) % size
            turned = structure.starting_at(first)
            for at in exposed:
                sites.setdefault(structure.codes[at], []).append(Site(turned, (at - first) % size))
        return sites

    def bind21(self, ones: dict[int, list[Site]], others: dict[int, list[Site]]) -> Found:
        """Return every way for two complexes to join, given their sites."""
        found: Found = {}
        for code, sites in ones.items():
            partners = others.get(code ^ 1)
            if partners is None:
                continue
            for one in sites:
                for other in partners:
                    self._join(one, other, found)
        return found

    def _join(self, one: Site, other: Site, found: Found) -> None:
        offset = len(one.structure.codes)
        codes = one.structure.codes + other.structure.codes
        pairs = one.structure.pairs + other.structure.pairs
        for at in range(offset, len(pairs)):
            if pairs[at] != UNPAIRED:
                pairs[at] += offset
        left = one.at
        right = other.at + offset
        count = self._reach(codes, pairs, left, right, -1)
        left -= count
        right += count
        length = 0
        for step in range(1 + self._reach(codes, pairs, left, right, 1)):
            _pair(pairs, left + step, right - step)
            length += self.alphabet.lengths[codes[left + step]]
        product = self.alphabet.to_kernel(Structure(codes, pairs))
        _keep(found, "bind21", (product,), self.rates.bind21(length))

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
        pairs = loops.pairs.copy()
        for step in range(count + 1):
            _pair(pairs, left + step, right - step)
        length = loops.nucleotides(left, left + count)
        inner = loops.arc(left + count, right - count)
        rate = self.rates.bind11(length, inner, loops.arc(right, left))
        self._record(found, "bind11", loops, pairs, rate)

    def _open(self, loops: Loops, found: Found) -> None:
        first = 0
        while first < len(loops.pairs):
            last = first
            if loops.pairs[first] > first:
                while self.opens_helices and loops.stacked(last, 1):
                    last += 1
                splits = loops.nick(first) != -1 and loops.nick(loops.pairs[last]) != -1
                cutoff = self.cutoff_1_2 if splits else self.cutoff_1_1
                length = loops.nucleotides(first, last)
                if cutoff == 0 or length <= cutoff:
                    pairs = loops.pairs.copy()
                    for at in range(first, last + 1):
                        pairs[pairs[at]] = UNPAIRED
                        pairs[at] = UNPAIRED
                    self._record(found, "open", loops, pairs, self.rates.opening(length))
            first = last + 1

    def _branch_3way(self, loops: Loops, invader: int, stem: int, found: Found) -> None:
        if not self.three_way:
            return
        codes = loops.codes
        # `step` is the way that migration runs along the target's strand.
        if codes[stem] == codes[invader] ^ 1:
            target, step = stem, 1
            near, far = loops.arc(invader, stem), loops.arc(stem, invader)
        else:
            target, step = loops.pairs[stem], -1
            near, far = loops.arc(stem, invader), loops.arc(invader, stem)
        if not (self.remote or near.tight()):
            return
        if self.grun2015_moves and not (
            near.closed and near.stems and not loops.free(invader + step)
        ):
            return
        incumbent = loops.pairs[target]
        count = 1
        while (
            self.extends
            and loops.stacked(target + (count - 1) * step, step)
            and loops.free(invader - count * step)
            and codes[invader - count * step] == codes[target + count * step] ^ 1
        ):
            count += 1
        pairs = loops.pairs.copy()
        for index in range(count):
            pairs[incumbent - index * step] = UNPAIRED
            _pair(pairs, invader - index * step, target + index * step)
        far.bases += loops.lengths[codes[invader]]
        blunt = incumbent + step < 0 or codes[incumbent + step] == NICK
        length = loops.nucleotides(target, target + (count - 1) * step)
        rate = self.rates.branch_3way(length, near, far, blunt)
        self._record(found, "branch-3way", loops, pairs, rate)

    def _branch_4way(self, loops: Loops, one: int, other: int, found: Found) -> None:
        if not self.four_way:
            return
        there, back = loops.arc(one, other), loops.arc(other, one)
        if (self.grun2015_moves or not self.remote) and not (there.tight() or back.tight()):
            return
        count = 1
        while (
            self.extends
            and loops.stacked(one + count - 1, 1)
            and loops.stacked(other + count - 1, 1)
            and loops.codes[one + count] == loops.codes[other + count]
        ):
            count += 1
        pairs = loops.pairs.copy()
        for index in range(count):
            _pair(pairs, one + index, loops.pairs[other + index])
            _pair(pairs, other + index, loops.pairs[one + index])
        rate = self.rates.branch_4way(loops.nucleotides(one, one + count - 1), there, back)
        self._record(found, "branch-4way", loops, pairs, rate)

    def _record(self, found: Found, move: str, loops: Loops, pairs: list[int], rate: float) -> None:
        products = [self.alphabet.to_kernel(part) for part in split(Structure(loops.codes, pairs))]
        products.sort()
        _keep(found, move, tuple(products), rate)


def _pair(pairs: list[int], one: int, other: int) -> None:
    pairs[one] = other
    pairs[other] = one


def _keep(found: Found, move: str, products: tuple[str, ...], rate: float) -> None:
    """When several sites give one reaction, it has the highest of their rates."""
    key = (move, products)
    if rate > found.get(key, 0.0):
        found[key] = rate
