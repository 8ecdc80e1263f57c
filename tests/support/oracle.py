"""A naive twin of the enumerator, written from the model's definition and sharing none of its code.

A complex is the alphabetically first of its kernel strings. Nothing here is meant to be fast.
"""

import math
from collections import Counter, defaultdict, namedtuple
from decimal import Decimal, localcontext
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement, permutations, product

import networkx as nx

# Structures: a list of names that ends in a nick, and the partner of each paired position.


def complement(name):
    return name[:-1] if name.endswith("*") else name + "*"


def parse(kernel):
    names, pairs, stack = [], {}, []
    for at, token in enumerate([*kernel.split(), "+"]):
        if token == ")":
            pairs[at], pairs[stack[-1]] = stack[-1], at
            token = complement(names[stack.pop()])
        elif token.endswith("("):
            stack.append(at)
        names.append(token.rstrip("("))
    assert not stack, kernel
    return names, pairs


def strand_positions(names):
    nicks = [at for at, name in enumerate(names) if name == "+"]
    return [range(a + 1, b + 1) for a, b in zip([-1, *nicks], nicks, strict=False)]


def spell(names, pairs, strands):
    order = [at for strand in strands for at in strand]
    rank = {at: place for place, at in enumerate(order)}
    tokens = [
        names[at] if at not in pairs else names[at] + "(" if rank[pairs[at]] > rank[at] else ")"
        for at in order
    ]
    return " ".join(tokens[:-1])


def spellings(names, pairs, strands):
    return [spell(names, pairs, strands[k:] + strands[:k]) for k in range(len(strands))]


def rotations(kernel):
    names, pairs = parse(kernel)
    return spellings(names, pairs, strand_positions(names))


@cache
def canonical(kernel):
    return min(rotations(kernel))


def pieces(names, pairs):
    """Return the connected complexes of a structure."""
    for i, j in pairs.items():
        assert names[i] == complement(names[j])
        assert not any(i < k < j < m for k, m in pairs.items()), "a pseudoknot"
    strands = strand_positions(names)
    group = {at: set(strand) for strand in strands for at in strand}
    for i, j in pairs.items():
        both = group[i] | group[j]
        group.update(dict.fromkeys(both, both))
    parts = [[s for s in strands if s[0] in each] for each in set(map(frozenset, group.values()))]
    return tuple(sorted(min(spellings(names, pairs, part)) for part in parts))


def strands_of(*kernels):
    found = Counter()
    for names, _ in map(parse, kernels):
        found.update(tuple(names[at] for at in s[:-1]) for s in strand_positions(names))
    return found


def loops(names, pairs):
    found, seen = [], set()
    for at in range(len(names)):
        loop = []
        while at not in seen:
            seen.add(at)
            loop.append(at)
            at = (pairs.get(at, at) + 1) % len(names)
        found += [loop] if loop else []
    return found


def between(loop, first, last):
    start = loop.index(first)
    turned = loop[start + 1 :] + loop[:start]
    return turned[: turned.index(last)]


def paired(pairs, new):
    taken = {at for pair in new for at in pair}
    kept = {i: j for i, j in pairs.items() if i not in taken and j not in taken}
    return kept | dict(new) | {j: i for i, j in new}


class Arc(namedtuple("Arc", "bases stems closed")):
    @property
    def tight(self):
        return self == (0, 1, True)


class Chemistry:
    """Moves and rates. The options are those of `pepperdb.Model`."""

    def __init__(self, lengths, name="grun2015", **options):
        self.lengths = lengths
        self.paper = name == "grun2015"
        self.paper_rates = options.get("rates", name) == "grun2015"
        self.extends = not self.paper and options.get("max_helix", True)
        self.k_slow = options.get("k_slow", 0)
        self.options = options

    def length(self, names, positions):
        return sum(self.lengths[names[at].rstrip("*")] for at in positions)

    def arc(self, names, pairs, items):
        free = [at for at in items if at not in pairs and names[at] != "+"]
        stems = sum(at in pairs for at in items)
        return Arc(self.length(names, free), stems, all(names[at] != "+" for at in items))

    def link(self, *arcs):
        closed = [arc for arc in arcs if arc.closed]
        if self.paper_rates:
            return 2.54e8 * (min(a.bases + 5 * a.stems for a in closed) + 5) ** -3
        return min(33000, 1e6 * min(1 + a.bases + a.stems * (1 + 2 / 0.43) for a in closed) ** -2.5)

    def zipped(self, names, pairs, i, j):
        """Return the pairs of a binding step, outermost first."""

        def follows(a, b):
            free = a not in pairs and b not in pairs
            return self.extends and a < b and free and names[a] == complement(names[b])

        run = [(i, j)]
        while follows(run[-1][0] + 1, run[-1][1] - 1):
            run.append((run[-1][0] + 1, run[-1][1] - 1))
        while follows(run[0][0] - 1, run[0][1] + 1):
            run.insert(0, (run[0][0] - 1, run[0][1] + 1))
        return run

    def bind11(self, names, pairs, loop):
        for i, j in combinations(sorted(set(loop) - set(pairs)), 2):
            if names[i] == complement(names[j]):
                run = self.zipped(names, pairs, i, j)
                n = self.length(names, [a for a, _ in run])
                sides = between(loop, *run[-1]), between(loop, *reversed(run[0]))
                arcs = [self.arc(names, pairs, side) for side in sides]
                tight = sum(arc.tight for arc in arcs)
                direct = 1e8 / n if self.paper_rates else 1e4 if tight == 2 else 1e6 / n
                yield "bind11", paired(pairs, run), direct if tight else self.link(*arcs)

    def opening(self, names, pairs):
        whole = self.paper or self.extends
        for i, j in pairs.items():
            if i > j or (whole and pairs.get(i - 1) == j + 1):
                continue
            run = [i]
            while whole and run[-1] + 1 < j - len(run) == pairs.get(run[-1] + 1):
                run.append(run[-1] + 1)
            left = {a: b for a, b in pairs.items() if a not in run and b not in run}
            n = self.length(names, run)
            cutoff = self.options.get(
                f"release_cutoff_1_{len(pieces(names, left))}",
                self.options.get("release_cutoff", 8 if self.paper else 9),
            )
            energy = (n * self.options.get("dg_bp", -1.7) + 1.9) / (0.001987 * 298.15)
            if self.k_slow or not cutoff or n <= cutoff:
                k = 10 ** (6 - 1.24 * n) if self.paper_rates else 3e5 * n * math.exp(energy)
                yield "open", left, k

    def three_way(self, names, pairs, loop):
        for invader, stem, way in product(set(loop) - set(pairs), set(loop) & set(pairs), (1, -1)):
            target = stem if way == 1 else pairs[stem]
            incumbent = pairs[target]
            if names[invader] != complement(names[target]):
                continue
            to_stem, from_stem = between(loop, invader, stem), between(loop, stem, invader)
            items, others = (to_stem, from_stem) if way == 1 else (from_stem[::-1], to_stem)
            near, far = self.arc(names, pairs, items), self.arc(names, pairs, others)
            far = far._replace(bases=far.bases + self.length(names, [invader]))
            if self.paper and not (near.closed and items and items[0] in pairs):
                continue
            if self.options.get("reject_remote") and not near.tight:
                continue
            run = [(invader, target)]
            while self.extends:
                i, t = run[-1][0] - way, run[-1][1] + way
                same_helix = pairs.get(t) == incumbent - way * len(run) != run[-1][1]
                if not (same_helix and i not in pairs and names[i] == complement(names[t])):
                    break
                run.append((i, t))
            n = self.length(names, [i for i, _ in run])
            if self.paper_rates:
                k = 1 / (2.8e-3 * (1 if near.tight else 2.54e5 / self.link(near)) + 1e-4 * n * n)
            else:
                time = 3e-3 if names[incumbent + way] == "+" else 1e-4
                k = (1 if near.tight else self.link(near, far) / 1e6) / (time * n)
            yield "branch-3way", paired(pairs, run), k

    def four_way(self, names, pairs, loop):
        for one, other in combinations(set(loop) & set(pairs), 2):
            arcs = [self.arc(names, pairs, between(loop, *e)) for e in permutations((one, other))]
            needs_tight = self.paper or self.options.get("reject_remote")
            if names[one] != names[other] or (needs_tight and not any(a.tight for a in arcs)):
                continue
            count = 1
            while (
                self.extends
                and all(
                    pairs.get(s + count) == pairs[s] - count != s + count - 1 for s in (one, other)
                )
                and names[one + count] == names[other + count]
            ):
                count += 1
            swaps = [
                (a + k, pairs[b] - k) for a, b in permutations((one, other)) for k in range(count)
            ]
            n = self.length(names, range(one, one + count))
            f = 1 if all(a.tight for a in arcs if a.closed) else self.link(*arcs) / 1e6
            time = 3 if all(arc.closed for arc in arcs) else 107
            k = 1 / (77 + n * n) if self.paper_rates else f / (time * n)
            yield "branch-4way", paired(pairs, swaps), k

    def expand(self, kernel):
        """Return the rate of each (type, products) of a complex, before timescales apply."""
        names, pairs = parse(kernel)
        moves = list(self.opening(names, pairs))
        for loop in loops(names, pairs):
            moves += self.bind11(names, pairs, loop)
            if not self.options.get("ignore_branch_3way"):
                moves += self.three_way(names, pairs, loop)
            if not self.options.get("ignore_branch_4way"):
                moves += self.four_way(names, pairs, loop)
        found = {}
        for kind, after, k in moves:
            key = kind, pieces(names, after)
            if key[1] != (canonical(kernel),):
                found[key] = max(k, found.get(key, 0))
        return found

    def join(self, one, other):
        """Try every rotation of both, so that each loop with a nick is outermost once."""
        found = {}
        for left, right in product(rotations(one), rotations(other)):
            names, pairs = parse(f"{left} + {right}")
            border = len(left.split())
            for i, j in combinations(sorted(set(loops(names, pairs)[0]) - set(pairs)), 2):
                if i < border < j and names[i] == complement(names[j]):
                    run = self.zipped(names, pairs, i, j)
                    k = 1e6 if self.paper_rates else 3e5 * self.length(names, [a for a, _ in run])
                    key = "bind21", pieces(names, paired(pairs, run))
                    found[key] = max(k, found.get(key, 0))
        return found

    def leaks(self, one, other):
        """Return the products of each leak, trying every rotation of both, either way round."""
        found = set()
        for invading, attacked in (one, other), (other, one):
            for left, right in product(rotations(invading), rotations(attacked)):
                names, pairs = parse(f"{left} + {right}")
                outside = loops(names, pairs)[0]
                border = len(left.split())
                invaders = [at for at in outside if at < border and at not in pairs]
                for invader, stem in product(invaders, set(outside) & set(pairs)):
                    if stem > border:
                        found.update(self._leaks_into(names, pairs, invader, stem))
        return found - {tuple(sorted(map(canonical, (one, other))))}

    def _leaks_into(self, names, pairs, invader, stem):
        helix = [stem]
        while pairs.get(helix[-1] + 1) == pairs[helix[-1]] - 1 != helix[-1]:
            helix.append(helix[-1] + 1)
        for count, way in product(range(len(helix)), (1, -1)):
            strand = helix if way == 1 else [pairs[at] for at in helix]
            clamp, targets = strand[:count], strand[count:]
            beside = invader + way
            free = beside not in pairs
            covered = clamp and free and names[beside] == complement(names[clamp[-1]])
            if covered or self.length(names, clamp) > 4:
                continue
            run = []
            for target in targets if self.extends else targets[:1]:
                at = invader - way * len(run)
                if at in pairs or names[at] != complement(names[target]):
                    break
                run.append((at, target))
            if run:
                kept = {i: j for i, j in pairs.items() if i not in clamp and j not in clamp}
                yield pieces(names, paired(kept, run))


def solve(rates, leaks, sources):
    """Solve x[i] (leaks[i] + Σ rates[i][j]) = sources[i] + Σ rates[i][j] x[j] by Gauss-Jordan.

    Each x[i] is a dict. It subtracts freely, so pass Fractions, or Decimals of many digits.
    """
    rows = {}
    for i, row in rates.items():
        rows[i] = {("x", j): -k for j, k in row.items()}
        rows[i]["x", i] = rows[i].get(("x", i), 0) + leaks[i] + sum(row.values())
        rows[i].update({("b", key): value for key, value in sources[i].items()})
    for i in sorted(rows, key=lambda i: len(rows[i])):
        pivot = rows[i].pop(("x", i))
        rows[i] = {column: value / pivot for column, value in rows[i].items()}
        for row in rows.values():
            if factor := row.pop(("x", i), 0):
                for column, value in rows[i].items():
                    row[column] = row.get(column, 0) - factor * value
    return {i: {key: value for (_, key), value in row.items()} for i, row in rows.items()}


def equilibrium(rates):
    """Return the stationary distribution, as the time in each state between visits to the first."""
    first, *others = rates
    inner = {i: {j: k for j, k in rates[i].items() if j != first} for i in others}
    times = solve(inner, {i: rates[i].get(first, 0) for i in others}, {i: {i: 1} for i in others})
    weights = {i: sum(k * times[j].get(i, 0) for j, k in rates[first].items()) for i in others}
    total = 1 + sum(weights.values())
    return {i: weight / total for i, weight in ({first: 1} | weights).items()}


class TooLargeError(Exception):
    pass


Step = namedtuple("Step", "type reactants products rate fast")


class Network:
    """The closure of some complexes. A resting set is the sorted tuple of its members.

    `given` maps (type, reactants, products) to a rate.
    """

    def __init__(self, lengths, initial, *, size=10, given=None, most=math.inf, **options):
        chemistry = Chemistry(lengths, **options)
        k_fast = max(chemistry.k_slow, options.get("k_fast", 0))
        self.initial = {canonical(kernel) for kernel in initial}
        self.complexes, self.steps, self.deferred = set(), [], False
        unimolecular, done = {}, set()

        def steps_of(*reactants):
            one = len(reactants) == 1
            found = chemistry.expand(*reactants) if one else chemistry.join(*reactants)
            found |= {(t, ps): k for (t, rs, ps), k in (given or {}).items() if rs == reactants}
            steps = [Step(t, reactants, ps, k, one and k >= k_fast) for (t, ps), k in found.items()]
            return [step for step in steps if not one or step.rate >= chemistry.k_slow]

        new = set(self.initial)
        while new:
            while new:
                kernel = new.pop()
                self.complexes.add(kernel)
                if len(self.complexes) > most:
                    raise TooLargeError
                unimolecular[kernel] = steps_of(kernel)
                fast = [step for step in unimolecular[kernel] if step.fast]
                self.steps += fast
                new |= {p for step in fast for p in step.products} - self.complexes
            self._classify()
            resting = sorted(self.set_of)
            for reactants in [*zip(resting), *combinations_with_replacement(resting, 2)]:
                if reactants in done:
                    continue
                done.add(reactants)
                if len(reactants) == 1:
                    slow = [step for step in unimolecular[reactants[0]] if not step.fast]
                elif (slow := steps_of(*reactants)) and strands_of(*reactants).total() > size:
                    self.deferred = True
                    continue
                self.steps += slow
                new |= {p for step in slow for p in step.products} - self.complexes

    def _classify(self):
        self.fast = {kernel: [] for kernel in self.complexes}
        graph = nx.DiGraph({kernel: [] for kernel in self.complexes})
        for step in self.steps:
            if step.fast:
                self.fast[step.reactants[0]].append(step)
                if len(step.products) == 1:
                    graph.add_edge(*step.reactants, *step.products)
        sccs = [tuple(sorted(scc)) for scc in nx.strongly_connected_components(graph)]
        self.scc_of = {kernel: scc for scc in sccs for kernel in scc}
        self.resting_sets = {
            scc
            for scc in sccs
            if all(set(step.products) <= set(scc) for kernel in scc for step in self.fast[kernel])
        }
        self.set_of = {kernel: scc for scc in self.resting_sets for kernel in scc}

    def sets(self, kernels):
        return tuple(sorted(self.set_of[kernel] for kernel in kernels))

    @cached_property
    def shares(self):
        rates = {scc: {k: defaultdict(Decimal) for k in scc} for scc in self.resting_sets}
        with localcontext(prec=120):
            for _, (source, *more), (target, *rest), k, _ in self.steps:
                if not (more or rest) and target in self.set_of.get(source, ()):
                    rates[self.set_of[source]][source][target] += Decimal(k)
            return {k: float(p) for chain in rates.values() for k, p in equilibrium(chain).items()}

    def _downhill(self, known, source):
        """Fill in each transient SCC after those it leads to. `source` values a way out."""
        graph = nx.DiGraph({scc: [] for scc in self.scc_of.values()})
        for kernel, steps in self.fast.items():
            targets = {self.scc_of[p] for step in steps for p in step.products}
            graph.add_edges_from((t, self.scc_of[kernel]) for t in targets if kernel not in t)
        for scc in nx.topological_sort(graph):
            if scc in self.resting_sets:
                continue
            rates, sources = ({k: defaultdict(Decimal) for k in scc} for _ in range(2))
            leaks = dict.fromkeys(scc, 0)
            with localcontext(prec=120):
                for kernel in scc:
                    sources[kernel]["time"] = Decimal(1)
                    for step in self.fast[kernel]:
                        if step.products[0] in scc:
                            rates[kernel][step.products[0]] += Decimal(step.rate)
                            continue
                        leaks[kernel] += Decimal(step.rate)
                        for key, value in source(step.products).items():
                            sources[kernel][key] += Decimal(step.rate) * Decimal(value)
                for kernel, values in solve(rates, leaks, sources).items():
                    known[kernel] = {key: float(value) for key, value in values.items()}

    @cached_property
    def _solved(self):
        known = {kernel: {(scc,): 1.0, "time": 0.0} for kernel, scc in self.set_of.items()}

        def after(products):
            return together(known, products) | {"time": sum(known[p]["time"] for p in products)}

        self._downhill(known, after)
        return known

    def fates(self, *kernels):
        return together(self._solved, kernels)

    def lifetime(self, kernel):
        """The mean time that a complex and its descendants spend as transients."""
        return self._solved[kernel]["time"]

    @cached_property
    def parts(self):
        """For each condensed reaction, what each slow step adds to its rate."""
        found = defaultdict(dict)
        for step in self.steps:
            for fate, chance in () if step.fast else self.fates(*step.products).items():
                if fate != self.sets(step.reactants):
                    shares = math.prod(self.shares[kernel] for kernel in step.reactants)
                    found[self.sets(step.reactants), fate][step] = step.rate * shares * chance
        return dict(found)

    @cached_property
    def condensed(self):
        return {sides: sum(parts.values()) for sides, parts in self.parts.items()}


def together(known, kernels):
    found = defaultdict(float)
    for fates in product(*([f for f in known[kernel] if f != "time"] for kernel in kernels)):
        chance = math.prod(known[k][fate] for k, fate in zip(kernels, fates, strict=True))
        found[tuple(sorted(sum(fates, ())))] += chance
    return dict(found)
