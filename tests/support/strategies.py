"""Random complexes and systems, and the means to set a project beside the oracle."""

import random
from contextlib import suppress
from functools import cache
from itertools import combinations

import pytest
from hypothesis import strategies as st

import pepperdb
from pepperdb.chemistry.system import Domain, System
from support import EXAMPLES, oracle
from support.oracle import canonical

LENGTHS = {"a": 3, "b": 6, "c": 9}
MODELS = [
    {"name": "grun2015"},
    {"name": "badelt2020"},
    {"name": "grun2015", "rates": "badelt2020"},
    {"name": "badelt2020", "max_helix": False},
    {"name": "badelt2020", "k_slow": 1e-4, "k_fast": 20},
    {"name": "grun2015", "k_fast": 30},
    {"name": "badelt2020", "reject_remote": True, "dg_bp": -1.2},
]


def close(expected, rel=1e-9):
    """Compare by relative error alone, since tiny values matter as much as large ones."""
    return pytest.approx(expected, rel=rel, abs=0)


def declared(lengths):
    return "".join(f"length {name} = {length}\n" for name, length in lengths.items())


def system_of(domains):
    """Return a system of nothing but domains, each given by its length or its sequence."""
    return System(
        tuple(
            Domain(name, len(value), value) if isinstance(value, str) else Domain(name, value)
            for name, value in domains.items()
        )
    )


def random_complex(rng, names="abc", size=12):
    """Grow a connected complex from left to right. Each loop gets at most one nick."""
    tokens, nicked = [], [True]
    for _ in range(rng.randint(1, size)):
        name = rng.choice(names) + rng.choice(["", "*"])
        action = rng.choice(["free", "free", "free", "open", "open", "close", "close", "nick"])
        if action == "open":
            tokens.append(name + "(")
            nicked.append(False)
        elif action == "close" and len(nicked) > 1:
            tokens += [")"] if nicked.pop() or rng.random() < 0.4 else ["+", ")"]
        elif action == "nick" and not nicked[-1]:
            tokens.append("+")
            nicked[-1] = True
        else:
            tokens.append(name)
    while len(nicked) > 1:
        tokens += [")"] if nicked.pop() or rng.random() < 0.4 else ["+", ")"]
    return " ".join(tokens)


def echoing_complex(rng):
    """Repeat a run of domains, paired and free, so that steps of several domains are common."""
    run = [rng.choice("abc") + rng.choice(["", "*"]) for _ in range(rng.randint(1, 3))]
    parts = []
    for _ in range(rng.randint(2, 4)):
        way = rng.choice([run, [oracle.complement(name) for name in reversed(run)]])
        loop = rng.choice(["+", "+", "a", "", "b + c"])
        helix = " ".join([*(name + "(" for name in way), loop, *")" * len(way)])
        parts.append(rng.choice([" ".join(way), helix, helix, random_complex(rng, size=2)]))
    text = " ".join(parts)
    return " ".join((f"a( {text} )" if rng.random() < 0.4 else text).split())


def symmetric_complex(rng):
    """Return a junction of equal arms, in which every strand has the same surroundings."""
    part, copies = random_complex(rng, size=4), rng.randint(2, 4)
    return " ".join([f"b*( {part} b( +", *[f") {part} b( +"] * (copies - 2), f") {part} )"])


seeds = st.integers(0, 2**32).map(random.Random)
complexes = st.one_of(*map(seeds.map, (random_complex, echoing_complex, symmetric_complex)))
models = st.fixed_dictionaries(
    {"name": st.sampled_from(["grun2015", "badelt2020", "badelt2020"])},
    optional={
        "rates": st.just("badelt2020"),
        "max_helix": st.booleans(),
        "release_cutoff": st.integers(0, 12),
        "release_cutoff_1_1": st.integers(0, 12),
        "release_cutoff_1_2": st.integers(0, 12),
        "k_slow": st.sampled_from([0, 0, 1e-6, 0.5]),
        "k_fast": st.sampled_from([0, 0.1, 500]),
        "dg_bp": st.sampled_from([-0.9, -2.1]),
        "reject_remote": st.booleans(),
        "ignore_branch_3way": st.sampled_from([False, False, True]),
        "ignore_branch_4way": st.sampled_from([False, False, True]),
    },
)


class Case:
    """An input, and the oracle's network for it."""

    def __init__(self, text, lengths, initial, options, size, **more):
        self.text, self.options, self.size = text, options, size
        self.lengths = lengths
        self.network = oracle.Network(lengths, initial, size=size, **options, **more)

    def enumerate(self, library, name="case"):
        limits = pepperdb.Limits(max_complex_size=self.size)
        model = pepperdb.Model(**self.options)
        return library.enumerate(text=self.text, name=name, model=model, limits=limits)


def case_of(lengths, kernels, options, size=4, given=None, **more):
    """Name the complexes, with 10 nM more of each, and any others that given reactions mention."""
    kernels = list(dict.fromkeys(map(canonical, kernels)))
    others = {kernel for _, left, right in given or {} for kernel in left + right} - set(kernels)
    names = {kernel: f"X{at}" for at, kernel in enumerate(kernels + sorted(others))}
    lines = [
        f"{name} = {kernel} @initial {0 if kernel in others else 10 * at + 10} nM\n"
        for at, (kernel, name) in enumerate(names.items())
    ]
    for (kind, left, right), k in (given or {}).items():
        sides = " -> ".join(" + ".join(names[kernel] for kernel in side) for side in (left, right))
        lines.append(f"reaction [{kind} = {k!r} {'/M' * (len(left) - 1)}/s] {sides}\n")
    text = declared(lengths) + "".join(lines)
    return Case(text, lengths, kernels, options, size, given=given, **more)


_CIRCUIT_LENGTHS = {"t": 5, "u": 4, "x": 12, "y": 15}
_PARTS = [
    "{t} {x}",
    "{x} {t}",
    "{y} {t} {x}",
    "{t} {x} {u}",
    "{x}( + ) {t}*",
    "{x}( + {t}* )",
    "{y} {t}( {x}( + {u}* ) )",
    "{x}( {u}( {y} + ) ) {t}*",
    "{t} {x}( {u} ) {y}",
    "{x}( + ) {x} {t}*( + )",
    "{t} {x}( + ) {u}",
    "{u}* {x}( + ) {t}*",
    "{t}( + ) {u}",
]


def _random_given(rng, kernels):
    """Return joins, splits and foldings that no move would find."""
    given = {}
    for one, other in rng.sample(list(combinations(sorted(kernels), 2)), 2):
        pair = (one, other)
        for (_, joined), _ in list(oracle.Chemistry(_CIRCUIT_LENGTHS).join(*pair).items())[:1]:
            given["bind21", pair, joined] = 10 ** rng.uniform(3, 7)
    for kernel in kernels:
        apart = tuple(sorted(" ".join(s) for s in oracle.strands_of(kernel).elements()))
        if apart != (kernel,) and rng.random() < 0.4:
            given["open", (kernel,), apart] = 10 ** rng.uniform(-5, 2)
    return given


@cache
def random_case(seed):
    """Return a small circuit of signals, gates and hairpins, with several condensed reactions."""
    rng = random.Random(seed)
    options = MODELS[seed % len(MODELS)]
    while True:
        kernels = set()
        while len(kernels) < 3 + seed % 2:
            t, u, x, y = *rng.choices("tu", k=2), *rng.choices("xxy", k=2)
            part = rng.choice(_PARTS).format(t=t, u=u, x=x, y=y)
            kernels.add(canonical(part if rng.random() < 0.9 else random_complex(rng, "tux", 4)))
        given = _random_given(rng, sorted(kernels)) if seed % 3 == 0 else None
        with suppress(oracle.TooLargeError):
            case = case_of(_CIRCUIT_LENGTHS, sorted(kernels), options, 4, given, most=60)
            if 3 <= len(case.network.condensed) <= 30:
                return case


@cache
def example_case(stem, model="grun2015"):
    """Read an example without the product's reader."""
    text = (EXAMPLES / f"{stem}.pil").read_text()
    lengths, initial = {}, []
    for line in text.splitlines():
        left, _, right = line.partition("#")[0].partition(" = ")
        if left.startswith("length "):
            lengths[left.split()[1]] = int(right)
        elif right and "@initial 0 " not in right:
            initial.append(right.partition("@")[0])
    return Case(text, lengths, initial, {"name": model}, 5)


EXAMPLE_STEMS = ("catalyst", "chain_reaction", "duplex", "junction", "seesaw", "two_fates")
CASES = [*EXAMPLE_STEMS, *range(21)]


def case_named(key):
    return random_case(key) if isinstance(key, int) else example_case(key)


class Twins:
    """A project and the oracle's network, with the translation between their terms."""

    def __init__(self, case, library, name="case"):
        self.case, self.network = case, case.network
        self.project = case.enumerate(library, name)
        self.kernel = {each.name: canonical(each.kernel) for each in self.project.complexes()}
        self.name = {kernel: name for name, kernel in self.kernel.items()}

    def kernels(self, names):
        return tuple(sorted(self.kernel[name] for name in names))

    def sets(self, names):
        return self.network.sets(self.kernels(names))

    def step(self, reaction):
        return reaction.type, self.kernels(reaction.reactants), self.kernels(reaction.products)

    def sides(self, reaction):
        return self.sets(reaction.reactants), self.sets(reaction.products)

    def equation(self, *sides):
        """Spell resting sets by their last members, which need not be those that name them."""
        return " -> ".join(" + ".join(self.name[each[-1]] for each in side) for side in sides)
