"""`find` against brute force, on seeded random libraries."""

import json
import random
from functools import cache
from itertools import permutations, product

import pytest
from support import oracle
from support.strategies import random_case
from support.workloads import cascade

import pepperdb
from pepperdb.queries import search

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
# Some of these are the start of others, which a search of the text must tell apart.
NAMES = ["t", "t1", "t11", "x", "x.t", "1"]


def renamed(kernel, names):
    tokens = []
    for token in kernel.split():
        domain, end = (token[:-1], "(") if token.endswith("(") else (token, "")
        new = names.get(domain.rstrip("*"), domain)
        tokens.append((oracle.complement(new) if domain.endswith("*") else new) + end)
    return " ".join(tokens)


def opposite(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


class Design:
    """A random circuit under names, lengths and sequences of its own."""

    def __init__(self, library, name, rng, seed):
        case = random_case(seed)
        new = dict(zip(case.lengths, rng.sample(NAMES, 4), strict=True))
        self.lengths = {new[old]: length for old, length in case.lengths.items()}
        self.lengths[new["y"]] = rng.choice([12, 15])
        letters = {each: rng.choice(["ACT", "ACT", "AC", "ACTN", ""]) for each in self.lengths}
        self.bases = {
            each: "".join(rng.choices(letters[each] or "N", k=length))
            for each, length in self.lengths.items()
        }
        lines = [
            f"sequence {each} = {bases}" if letters[each] else f"length {each} = {len(bases)}"
            for each, bases in self.bases.items()
        ]
        self.bases |= {each + "*": opposite(bases) for each, bases in self.bases.items()}
        starred = {old: each + rng.choice(["", "*"]) for old, each in new.items()}
        initial = sorted(case.network.initial)
        lines += [f"{name}{at} = {renamed(k, starred)}" for at, k in enumerate(initial)]
        self.name = name
        model = rng.choice([{}, {"name": "badelt2020"}, {"rates": "thermo"}])
        limits = pepperdb.Limits(max_complex_size=4, max_complex_count=150)
        text = "\n".join(lines)
        project = library.enumerate(
            text=text, name=name, model=pepperdb.Model(**model), limits=limits
        )
        self.complexes = list(project.complexes())


@pytest.fixture(scope="module", params=range(3))
def designs(request):
    rng = random.Random(request.param)
    with pepperdb.Library() as library:
        seeds = [1 + request.param] * 3 + [4 + request.param, 7 + request.param]
        yield library, [Design(library, n, rng, s) for n, s in zip("ABCDE", seeds, strict=True)]


@cache
def stretches(kernel, exposed):
    """List the strands or, in every rotation, the unpaired stretches that no pair encloses."""
    if not exposed:
        return list(oracle.strands_of(kernel))
    found = [[]]
    for rotation in oracle.rotations(kernel):
        depth = 0
        for token in [*rotation.split(), "+"]:
            depth += token.endswith("(") - (token == ")")
            if depth or token in "+)":
                found.append([])
            else:
                found[-1].append(token)
    return [tuple(each) for each in found if each]


def expected(designs, matches):
    found = {}
    for design in designs:
        for each in design.complexes:
            if matches(design, each.kernel):
                found.setdefault(each.hash, []).append(design.name)
    return found


def answered(found):
    assert len({held.record.hash for held in found}) == len(found)
    return {held.record.hash: list(held.projects) for held in found}


def some_runs(designs, count):
    strands = {
        (design, strand)
        for design in designs
        for each in design.complexes
        for strand in stretches(each.kernel, False)
    }
    runs = sorted(
        {(d, s[at : at + n]) for d, s in strands for n in (1, 2, 3) for at in range(len(s))},
        key=lambda pair: (pair[0].name, pair[1]),
    )
    return random.Random(0).sample(runs, count)


@pytest.mark.parametrize("exposed", [False, True])
def test_a_run_of_domains(designs, exposed):
    library, designs = designs
    hits = 0
    for _, run in some_runs(designs, 20):
        for text in (" ".join(run), " ".join(reversed(run))):

            def matches(_, kernel, text=text):
                return any(f" {text} " in f" {' '.join(s)} " for s in stretches(kernel, exposed))

            wanted = expected(designs, matches)
            assert answered(library.find(text, exposed=exposed)) == wanted
            hits += bool(wanted)
    assert hits > 10


@pytest.mark.parametrize("exposed", [False, True])
def test_a_run_of_bases(designs, exposed):
    library, designs = designs
    rng, hits = random.Random(1), 0
    for owner, run in some_runs(designs, 40):
        whole = "".join(owner.bases[each] for each in run)
        start = rng.randrange(len(whole) - 2)
        text = whole[start : start + rng.randint(3, 14)]

        def matches(design, kernel, text=text):
            spelled = ("".join(map(design.bases.get, s)) for s in stretches(kernel, exposed))
            return "N" not in text and any(text in each for each in spelled)

        wanted = expected(designs, matches)
        assert answered(library.find(sequence=text.lower(), exposed=exposed)) == wanted
        hits += bool(wanted)
    assert hits > 5


def test_what_a_new_strand_binds(designs):
    library, designs = designs
    hits = 0
    for owner, run in some_runs(designs, 15):
        strand = [oracle.complement(each) for each in reversed(run)]
        bases = "".join(owner.bases[each] for each in strand)

        def by_name(_, kernel, strand=strand):
            return any(oracle.complement(d) in strand for s in stretches(kernel, True) for d in s)

        def by_bases(design, kernel, bases=bases):
            free = [design.bases[d] for s in stretches(kernel, True) for d in s]
            return any("N" not in each and opposite(each) in bases for each in free)

        assert answered(library.find(" ".join(strand), binds=True)) == expected(designs, by_name)
        assert answered(library.find(sequence=bases, binds=True)) == expected(designs, by_bases)
        hits += bool(expected(designs, by_bases))
    assert hits > 3


def renamings(kernel, lengths, other):
    """Spell a complex in every way that keeps its lengths in the domains of another design."""
    own = sorted({token.strip("*(") for token in kernel.split()} - set("+)"))
    return {
        oracle.canonical(renamed(kernel, dict(zip(own, map(str.__add__, new, stars), strict=True))))
        for new in permutations(other, len(own))
        if [other[each] for each in new] == [lengths[each] for each in own]
        for stars in product(["", "*"], repeat=len(own))
    }


def test_a_structure_under_other_names(designs):
    library, designs = designs
    rng, shared = random.Random(2), 0
    for owner in designs:
        for sought in rng.sample(owner.complexes, min(6, len(owner.complexes))):
            forms = {d: renamings(sought.kernel, owner.lengths, d.lengths) for d in designs}
            wanted = expected(designs, lambda d, k, forms=forms: oracle.canonical(k) in forms[d])
            assert answered(library.find(like=sought.name, project=owner.name)) == wanted
            assert answered(library.find(like=sought.hash)) == wanted
            shared += len(wanted) > 1
    assert shared > 3


def test_a_limit_gives_the_start_of_the_whole_answer(library, monkeypatch):
    for name, gates in (("a", 14), ("b", 12), ("c", 1)):
        library.enumerate(text=cascade(gates), name=name)
    last = library.find("t")[-1].record
    library.project("b").add(text=f"length x13 = 15\nlength x14 = 15\nLast = {last.kernel}")
    whole = library.find("t")
    monkeypatch.setattr(search, "SAMPLE_FROM_COMPLEXES", 50)
    monkeypatch.setattr(search, "_FIRST_HASHES", b"\x40")
    assert len(whole) > 200
    for limit in (0, 1, 20, 40, len(whole) // 4, len(whole) // 3, len(whole) + 1):
        assert library.find("t", limit=limit) == whole[:limit]


def test_like_asks_whose_species_only_if_the_structures_differ(library):
    for name, text in {"p": "a( + ) b", "q": "b*( + ) a", "r": "b( + a )"}.items():
        lengths = {"p": (15, 5), "q": (5, 15), "r": (5, 15)}[name]
        library.enumerate(
            text="length a = {}\nlength b = {}\n".format(*lengths) + f"G = {text}", name=name
        )
        if name == "q":
            assert [held.projects for held in library.find(like="G")] in (
                [("p",), ("q",)],
                [("q",), ("p",)],
            )
    with pytest.raises(pepperdb.InputError, match="Say whose"):
        library.find(like="G")
    assert [held.projects for held in library.find(like="G", project="r")] == [("r",)]
    with pytest.raises(pepperdb.InputError, match=r"in p, with lengths 15\n.*with lengths 5"):
        library.find(like="a( + )")


def test_a_composite_domain_stands_for_its_parts(library):
    text = "length a = 5\nlength b = 9\nsup-sequence ab = a b\nX = b ab\nY = b a"
    library.enumerate(text=text)
    assert [held.record.name for held in library.find("b ab")] == ["X"]
    assert [held.record.name for held in library.find("ab*", binds=True)] == ["X", "Y"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "one of a run of domains, --sequence and --like"),
        (["t", "--like", "Signal"], 2, "one of a run of domains"),
        (["x0( + )"], 2, "To find a structure, use --like"),
        (["--sequence", "AC-GT"], 2, "--sequence is a run of the bases"),
        (["--like", "Signal", "--binds"], 2, "--exposed and --binds go with"),
        (["--like", "Signl"], 2, "Did you mean 'Signal'?"),
        (["ACGTAC"], 0, "To find bases, use --sequence"),
        (["x00"], 0, "Did you mean 'x0'?"),
        (["--sequence", "ACGT"], 0, "No project has sequences"),
        (["--sequence", "ACNT"], 0, "Degenerate bases match nothing"),
    ],
)
def test_a_mistake_is_named(run, words, status, message):
    run("enumerate", "-", input=cascade(1))
    result = run("find", *words)
    assert (result.exit_code, message in " ".join(result.stderr.split())) == (status, True)


def test_the_command_lists_projects_and_searches_one(run):
    for name in ("p", "q"):
        run("enumerate", "-", "-p", name, input=cascade(1))
    result = run("find", "t x0", "--exposed", "--json", "--limit", 1)
    [row] = json.loads(result.stdout)
    assert row == {"name": "Signal", "kernel": "t x0", "hash": row["hash"], "projects": ["p", "q"]}
    assert result.stderr == ""
    assert run("find", "t x0", "--csv", "-p", "q").stdout.splitlines()[1].endswith(",q")
    assert "more than the 1 shown" in run("find", "t", "--limit", 1).stderr
