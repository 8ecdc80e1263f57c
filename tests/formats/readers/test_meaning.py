"""Inputs that are easy to misread: constraints, empty domains, sequences and old exports."""

import random

import pytest
from support.formats import DOMAINS, EXCHANGE, kernels, read, refusal, warned, written

from pepperdb import Model
from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.system import UNTYPED, Domain, GivenReaction, System
from pepperdb.formats.readers.source import InputText
from pepperdb.formats.readers.twins import Twins, find_twins

PAIR = "length a = 20\nTop = a @i 10 nM\nBottom = a* @i 10 nM\nPair = a( + ) @i 0 nM\n"


@pytest.mark.parametrize(
    ("declarations", "structure", "kernel", "lengths"),
    [
        ("a=3 b=2 c=3", "a b c : (((..)))", "a( b )", {"a": 3, "b": 2}),
        ("a=8", "a : (((..)))", "a_1( a_2 )", {"a_1": 3, "a_2": 2}),
        ("a=5 b=3", "b + a* : (((+..)))", "a_2* b*( + )", {"b": 3, "a_2": 2}),
        ("a=4", "a + a* : ..((+))..", "a_1 a_2( + ) a_1*", {"a_1": 2, "a_2": 2}),
        ("a=4", "a + a : ((((+))))", "a_1( a_1*( + ) )", {"a_1": 2}),
        ("a=4 b=2 c=2", "a + b + c : ((((+))+))", "b( + c( + ) )", {"b": 2, "c": 2}),
    ],
)
def test_a_structure_cuts_and_identifies_domains(declarations, structure, kernel, lengths):
    runs, marks = structure.split(" : ")
    lines = [f"length {each}" for each in declarations.split()]
    lines += [f"strand s{n} = {run}" for n, run in enumerate(runs.split("+"))]
    strands = " + ".join(f"s{n}" for n in range(runs.count("+") + 1))
    system, warnings = warned("\n".join([*lines, f"structure [1nt] X = {strands} : {marks}"]))
    assert (system.species[0].kernel, system.lengths(), warnings) == (kernel, lengths, "")


def test_constraints_keep_every_base_and_every_pair():
    """Cut real hairpins into arbitrary domains. Whatever the reader makes of them spells them."""
    rng = random.Random(1)
    for _ in range(40):
        stem, bulge, loop = ("".join(rng.choices("ACGT", k=rng.randint(1, 7))) for _ in range(3))
        back = reverse_complement(stem)
        bases = stem + bulge + stem + loop + back + back
        marks = "{0}{1}{0}{2}{3}{3}".format(
            "(" * len(stem), "." * len(bulge), "." * len(loop), ")" * len(stem)
        )
        cuts = [0, *sorted(rng.sample(range(1, len(bases)), 3)), len(bases)]
        text = "".join(
            f"sequence d{n} = {bases[cuts[n] : cuts[n + 1]]} : {cuts[n + 1] - cuts[n]}\n"
            for n in range(4)
        )
        system, _ = warned(f"{text}strand s = d0 d1 d2 d3\nstructure [1nt] X = s : {marks}")
        spelt = {d.name: d.sequence for d in system.domains}
        spelt |= {name + "*": reverse_complement(each) for name, each in spelt.items()}
        kernel = system.species[0].kernel
        run = [spelt[name] for name in strands_of(kernel)[0].split()]
        assert "".join(run) == bases
        signs = [token[-1] if token[-1] in "()" else "." for token in kernel.split()]
        assert "".join(sign * len(each) for sign, each in zip(signs, run, strict=True)) == marks


def test_a_constraint_reaches_other_complexes_and_warns_without_its_tag():
    system, warnings = warned("length a = 3\nlength b = 3\nB = b\nstructure X = a + b : (((+)))")
    assert system.species[0].kernel == "a*"
    assert "X pairs a with b" in warnings


@pytest.mark.parametrize("empty", ["length z = 0", "sequence z =  : 0", "domain z* : 0"])
@pytest.mark.parametrize(
    "complex_",
    [
        "G = m( z( + ) ) z* t",
        "structure G = top + base : ((+))..",
        "structure G = top + base : (+).",
        f"structure [1nt] G = top + base : {'(' * 20}+{')' * 20}......",
    ],
)
def test_an_empty_domain_is_left_out(empty, complex_):
    system = read(f"{DOMAINS}{empty}\nstrand top = m z\nstrand base = z* m* z* t\n{complex_}")
    assert system.species[0].kernel == "m( + ) t"
    assert "z" not in system.lengths()


def test_bases_that_are_also_a_name():
    assert read(DOMAINS + "sequence x = t : 1\nA = x").domains[-1] == Domain("x", 1, "T")
    assert "read as bases" in warned("length T = 5\nsequence x = T\nA = x")[1]


@pytest.mark.parametrize("entry", ['"length": NaN', '"length": "t"', '"sequence": 6'])
def test_a_length_in_json_is_a_length(entry):
    text = f'{{"domains": [{{"name": "a", {entry}}}], "initial_complexes": []}}'
    assert refusal(text).startswith("in.pil: domains[0]: Expected a")


@pytest.mark.parametrize("rate", ["2e5 /M/s", "k = 2e5 /M/s", "k: 2e-4 /nM/s", "given = 2e5 /M/s"])
def test_an_untyped_rate_replaces_the_enumerated_one(library, rate):
    project = library.enumerate(text=f"{PAIR}reaction [{rate}] Top + Bottom -> Pair")
    assert [(each.type, each.rate) for each in project.reactions()] == [("given", 2e5)]
    for format in ("pil", "json"):
        assert read(written(project, format)).reactions[0].type == UNTYPED


def test_an_old_project_keeps_its_kind_of_untyped_reaction():
    old = GivenReaction("given", ("a", "a*"), ("a( + )",), 2e5)
    known = read(PAIR).plus(System(reactions=(old,)))
    added = read("reaction [2e5 /M/s] Top + Bottom -> Pair", known)
    assert known.plus(added).reactions == (old,)
    assert "in the project" in refusal("reaction [3e5 /M/s] Top + Bottom -> Pair", known)


def test_reactions_that_are_passed_over(library):
    export = written(library.enumerate(text=EXCHANGE), condensed=True)
    system, warnings = warned(export, model=Model())
    assert (system.passed_over, warnings) == (export.count("\nreaction"), "")
    added = export + "reaction [condensed = 1 /s] Gate -> Signal\n"
    assert "Without the word 'condensed'" in warned(added)[1]
    assert "line 5 was passed over" in warned(PAIR + "reaction Top + Bottom -> Pair")[1]
    assert warned(PAIR + "kinetic Top + Bottom -> Pair")[1] == ""


@pytest.mark.parametrize("format", ["pil", "json"])
def test_an_export_warns_under_another_model_only(library, format):
    model = Model("badelt2020", k_fast=2, reject_remote=True)
    export = written(library.enumerate(text=PAIR, model=model), format)
    assert warned(export, model=model)[1] == ""
    assert "written under --model badelt2020" in warned(export, model=Model("badelt2020"))[1]


def test_an_export_of_peppercorn_expects_its_model():
    export = "# File generated by peppercorn-v1.1.1\n" + PAIR
    assert warned(export, model=Model("badelt2020", k_slow=1))[1] == ""
    assert "read under grun2015" in warned(export, model=Model())[1]


def test_domains_that_would_pair_by_sequence():
    same = "sequence t = TCTCCA\nsequence u = UCUCCA\nsequence v = TGGAGA\nA = t\n"
    assert "one sequence, but are taken as different domains: t and u" in warned(same + "B = u*")[1]
    assert "the other's star: t and v" in warned(same + "B = v")[1]
    assert warned(same + "B = u v*")[1] == ""
    assert "t and u" in warned("B = u*", read(same))[1]
    one, other = read(same), read("sequence w = TCTCCA\nC = w*")
    assert find_twins(one, other) == [Twins("t", "w", same=True)]


DESIGN = "length t = 4\nsequence m = NNNS\nlength u = 2\nstrand top = t m*\nG = top( + )\nA = u t\n"


def sequences(fasta, text=DESIGN, *known):
    system, _ = warned(text, *known, sequences=InputText("in.fasta", fasta))
    return {domain.name: domain.sequence for domain in system.domains}


@pytest.mark.parametrize(
    "fasta",
    [
        ">t the toehold\nAACC\n>m\nTTTG\n>u\nNN",
        "; designed today\r\n>top\r\naacc\r\nca aa\r\n\r\n>t\r\nAANN\r\n",
        ">top*\nTTTGGGTT",
        "\ufeff> A\nNNAACC\n>m*\n5'-CAAA-3'",
    ],
)
def test_sequences_from_fasta(fasta):
    assert sequences(fasta) == {"t": "AACC", "m": "TTTG", "u": None}


def test_fasta_reaches_cut_domains_and_those_of_the_project():
    pin = "length a = 5\nstructure [1nt] X = a : ((.))"
    assert sequences(">a\nACGGT", pin) == {"a_1": "AC", "a_2": "G"}
    assert sequences(">m\nTTTG", "", read(DESIGN)) == {"m": "TTTG"}
    assert kernels(pin) == {"X": "a_1( a_2 )"}


@pytest.mark.parametrize(
    ("fasta", "words"),
    [
        (">t\nAACCG", "in.fasta:1: Record t has 5 bases, but domain t has 4"),
        (">top\n>t\nAACC", "Record top has 0 bases, but strand top has 8"),
        (">m\nTTTT", "domain m the sequence 'TTTT', but it is 'NNNS' in the design"),
        (">t\nAACC\n>top\nAAAACAAA", "in.fasta:3: Record top gives domain t the sequence 'AAAA'"),
        (">tip\nAACC", "no domain or strand 'tip'. Did you mean 'top'"),
        (">t\nAA-C", "in.fasta:2: Record 't' holds '-'"),
        (">\nAACC", "Expected the name"),
        ("t AACC", "Expected FASTA"),
        ("", "no FASTA record"),
    ],
)
def test_mistakes_in_fasta(fasta, words):
    assert words in refusal(DESIGN, sequences=InputText("in.fasta", fasta))
