"""Valid PIL, in all its forms."""

import pytest
from support.formats import DOMAINS, EXCHANGE, kernels, read, refusal

from pepperdb.chemistry.system import UNTYPED, Domain, GivenReaction, Species, Strand
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.kernel import kernel_domains, read_kernel
from pepperdb.formats.readers.reading import read_system
from pepperdb.formats.readers.source import InputText, load

GATE = "m( u( + ) ) t*"
STRANDS = DOMAINS + "strand top = m u\nstrand base : u* m* t* : 31\nsup-sequence out = m u\n"


@pytest.mark.parametrize(
    ("line", "length", "sequence"),
    [
        ("length a = 6", 6, None),
        ("LENGTH\ta=6 nt", 6, None),
        ("domain a : short", 5, None),
        ("length a* = long", 15, None),
        ("domain a = NNNN", 4, None),
        ("sequence a = acgtnn", 6, "ACGTNN"),
        ("sequence a = ACGTNN: 6", 6, "ACGTNN"),
        ("domain a : 6 ACGTAC", 6, "ACGTAC"),
        ("sequence a* = AACR", 4, "YGTT"),
        ("sequence a = 5'-ACG TAC-3'", 6, "ACGTAC"),
        ("sequence a = ANSN\nlength a = 4\nsequence a* = ARNN", 4, "ANCT"),
    ],
)
def test_domain_forms(line, length, sequence):
    assert read(line + "\nX = a").domains == (Domain("a", length, sequence),)


@pytest.mark.parametrize(
    "declaration",
    [
        "G=m(u(+))t^*",
        "G = u*( m* ( t* + ) )",
        "G = out( + ) t*",
        "G = out*( t* + )",
        "G = top( + ) t*",
        "structure G = top + base : ((+)).",
        "structure G = base top : ( ( . + ) )",
        "structure [1nt] G = top + base : " + "(" * 25 + "+" + ")" * 25 + "." * 6,
        "strand whole = out\nstructure G = whole + base : (+)).",
        "complex G :\ntop base\n\n# its structure\n((+)).",
        "complex G : top base\n((+)).",
        "complex G = m( u( + ) ) t*",
    ],
)
def test_complex_forms(declaration):
    assert kernels(STRANDS + declaration) == {"G": GATE}


def test_declarations_come_in_any_order():
    lines = (STRANDS + "strand both = out t\nA = both\nstructure G = top + base : ((+)).").split(
        "\n"
    )
    assert kernels("\n".join(reversed(lines))) == {"A": "m u t", "G": GATE}


def test_name_spaces_are_separate_and_keywords_may_be_names():
    system = read("domain 1 : 5\nstrand 1 : 1 1\ncomplex 1 :\n1\n..\nlength = 1\nstate = 1*")
    assert system.strands == (Strand("1", ("1", "1")),)
    assert [(s.name, s.kernel) for s in system.species] == [
        ("1", "1 1"),
        ("length", "1"),
        ("state", "1*"),
    ]


@pytest.mark.parametrize(
    ("amount", "constant"),
    [
        ("@initial 100 nM", False),
        ("@i100nM", False),
        ("@ Constant 0.1 uM", True),
        ("@c .1 µM", True),
        ("@i 1e-4 mM", False),
        ("@i 1E5 pM", False),
        ("@i 1e-07 M", False),
    ],
)
def test_equal_concentrations_are_the_same_number(amount, constant):
    for form in ("A = m u", "structure A = top : ..", "complex A :\ntop\n.."):
        assert read(f"{STRANDS}{form} {amount}").species == (Species("A", "m u", 1e-7, constant),)


def test_two_names_for_one_structure_add_up_with_a_warning():
    with pytest.warns(PepperdbWarning, match=r"in.pil:7: Again is the same complex as Gate"):
        system = read(EXCHANGE + "Again = u*( m*( t* + ) ) @i 20 nM")
    pooled = system.complexes()[GATE]
    assert (pooled.name, pooled.concentration) == ("Gate", pytest.approx(1.2e-7, abs=0))


def test_a_wrong_strand_length_warns():
    with pytest.warns(PepperdbWarning, match=r"in.pil:4: s is said to have 27 .* 26"):
        assert kernels(DOMAINS + "strand s = t m : 27\nA = s") == {"A": "t m"}


def test_a_repeated_file_is_the_same_system():
    assert read(STRANDS + EXCHANGE * 2 + STRANDS) == read(STRANDS + EXCHANGE)


def test_given_reactions():
    system = read(
        DOMAINS
        + """A = t
B = t*
C = t( + ) @i 0 M
reaction [bind21 = 0.002 +/- 1e-4 /nM/s ] B + A -> C
kinetic [branch_3way = 120 /m] C -> A + B
reaction [7200 /h] C->B+A
reaction [condensed = 1 /s] C -> Nothing
kinetic [0 /M/s < k < inf /M/s] A + B -> Whatever
reaction A + B -> C
macrostate A = [A]
noninteracting [kinetic] A B
"""
    )
    assert system.reactions == (
        GivenReaction("bind21", ("t", "t*"), ("t( + )",), 2e6),
        GivenReaction("branch-3way", ("t( + )",), ("t", "t*"), 2.0),
        GivenReaction(UNTYPED, ("t( + )",), ("t", "t*"), 2.0),
    )


def test_equal_merges_under_the_first_name():
    system = read(
        "sequence a = ACNN\nsequence b = NNGG\nsequence c = NNNN\nequal a b c*\nX = a b c\n"
        "strand s = c b*"
    )
    assert system.domains == (Domain("a", 4, "ACGG"),)
    assert system.species[0].kernel == "a a a*"
    assert system.strands == (Strand("s", ("a*", "a*")),)


def test_equal_cuts_at_every_boundary_and_the_cuts_spread():
    system = read(
        """length a = 4
length b = 6
length c = 7
length d = 3
sequence e = AAACCCGGGT
length f = 7
sup-sequence ab = a b
sup-sequence cd = c d
equal f c
equal ab cd e*
X = e
Y = f d
structure Z = cd + e : .......(((+))).......
"""
    )
    assert {d.name: (d.length, d.sequence) for d in system.domains} == {
        "a": (4, "ACCC"),
        "f_2": (3, "GGG"),
        "d": (3, "TTT"),
    }
    lengths = system.lengths()
    assert [each.kernel for each in system.species] == [
        "d* f_2* a*",
        "a f_2 d",
        read_kernel("a f_2 d( + ) f_2* a*", lengths),
    ]


def test_several_sources_make_one_system():
    sources = [
        InputText("a", "A = t m @i 0 M\nlength t = 6"),
        InputText("b", "length m = 9\nA = t m @i 1 M"),
    ]
    assert read_system(sources).species == (Species("A", "t m", 1.0),)


def test_what_a_project_knows_need_not_be_declared():
    known = read(STRANDS + "length spare = 4\nA = t\nB = t*")
    added = read("structure C = top : ..\nD = t( + ) @i 0 M\nreaction [1 /M/s] A + B -> D", known)
    assert [domain.name for domain in added.domains] == ["t", "m", "u"]
    assert [each.name for each in known.plus(added).species] == ["A", "B", "C", "D"]
    assert len(added.reactions) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("length m = 21", "length 21 here, but 20 in the project"),
        ("sequence s = ACGA", "'ACGA' here, but 'ACGT' in the project"),
        ("strand top = m", "'m' here, but 'm u' in the project"),
        ("A = m", "'m' here, but 't' in the project"),
        ("A = t @i 2 nM", "2 nM here, but @initial 1 nM in the project"),
        ("equal u v", "two domains of the project"),
        ("equal t w\nsup-sequence w = h h\nlength h = 3", "would cut t"),
    ],
)
def test_a_clash_with_the_project_names_both_sides(text, words):
    known = read(STRANDS + "sequence s = ACGT\nlength v = 5\nA = t @i 1 nM")
    message = refusal(text, known)
    assert message.startswith("in.pil:1: ")
    assert words in message


SAVED = "# café\n" + EXCHANGE.replace("150 nM", "0.15 µM")


@pytest.mark.parametrize(
    "data",
    [
        *(SAVED.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        SAVED.encode("cp1252"),
        SAVED.replace("café", "схема").encode("cp1251"),
        SAVED.replace("\n", "\r").encode(),
        SAVED.replace("\n", "\r\n").encode() + b"\x1a",
        SAVED.replace(" ", "\t").encode(),
        SAVED.replace(" ", "\u00a0").encode("cp1252"),
        SAVED.replace("*", "\u2217").replace("µ", "\u03bc").encode(),
        SAVED.replace("50 nM", "5e\u22128 M").replace("Gate", "Ga\u200bte").encode(),
        "# é\n".encode("cp1252") + SAVED.encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, data):
    (tmp_path / "saved.txt").write_bytes(data)
    assert read_system([load(tmp_path / "saved.txt")]) == read(EXCHANGE)


@pytest.mark.parametrize("arrow", ["\u2192", "\u2013>", "-->", "\u27f6"])
def test_pasted_arrows(arrow):
    text = DOMAINS + "A = t\nB = t*\nC = t( + )\nreaction [1 /s] C {} A + B"
    assert read(text.format(arrow)) == read(text.format("->"))


def test_one_kernel_string():
    lengths = {"t": 6, "m": 20, "u": 5}
    assert read_kernel(" u*(m*(t\u2217+))", lengths) == GATE
    assert kernel_domains("u*(m*(t* u+))") == ["u", "m", "t"]
    for text, words in (("mm", "Did you mean 'm'"), ("m(", "never closed"), ("m + u", "connected")):
        with pytest.raises(InputError, match=words):
            read_kernel(text, lengths)
