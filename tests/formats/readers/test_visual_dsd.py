"""Visual DSD programs, read and written."""

import random
import re
import warnings
from pathlib import Path

import pytest
from support import EXAMPLES, SHARED
from support.formats import read, refusal, shared_cases, warned, written

import pepperdb
from pepperdb.chemistry.kernel import domains_of
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.kernel import read_kernel
from pepperdb.formats.readers.reading import read_system
from pepperdb.formats.readers.source import InputText, load


def rotated(kernel):
    return read_kernel(kernel, dict.fromkeys(domains_of(kernel), 1))


def counts(text):
    species = warned(text)[0].species
    return {s.kernel: s.concentration and round(s.concentration * 1e9, 6) for s in species}


@pytest.mark.parametrize(
    ("species", "kernel"),
    [
        ("<a b>", "a b"),
        ("{a b}", "b a"),
        ("<1^ 2* x'>", "1 2* x_p"),
        ("<p>{q}[m n]<r>{s}", "p m( n( r + s ) ) q"),
        ("{q o}<p>[m]{s u}<r>", "p m( r + u s ) o q"),
        ("{t^*}[x]:[y]", "x( + y( + ) ) t*"),
        ("[x]::[y]", "x( y( + ) + )"),
        ("[x]<a>{b}:<c>{d}[y]", "x( a + c y( + ) d b )"),
        ("[x]<a>{b}::<c>{d}[y]", "x( a c y( + ) d + b )"),
        ("[x]{a b>", "x( b a )"),
        ("<a b}[x]", "x*( b a )"),
        ("<a}[x]:[y]{b>", "y( b ) x*( a )"),
        ("{t^(0.01)*}:[x]:{u}:[y]::<z>", "x( + y( z + ) u ) t*"),
    ],
)
def test_species(species, kernel):
    assert counts(species) == {rotated(kernel): 1}


@pytest.mark.parametrize(
    ("process", "count"),
    [
        ("10 * A()", 10),
        ("10 A()", 10),
        ("10 of <a>", 10),
        ("N * (1 - 0.25) * A()", 3),
        ("(N + 1) A()", 5),
        ("N (A() | 2 {a})", 12),
        ("(2 ** 3 ** 0 - -7 % 4 / 2) * <a>", 3.5),
        ("(-2 ** 2 + 5) * <a>", 1),
        ("2 * Many(N * 2)", 16),
        ("A() = {value=N; constant=false}", 4),
        ("2 A() with {value=3;}", 6),
        ("0 * A()", None),
        ("( 10 A() @ 50 | 2 A() @ 0 )", 2),
        ("A() = {value=3; time=9}", None),
        ("A() = {spatial = {points = [{x=0.3; value=10}]}}", None),
        ("\n| A()\n| ()\n| A()", 2),
        ("new t @ N, u ( A() | A() )", 2),
    ],
)
def test_counts(process, count):
    assert counts(f"def N = 4 def A() = <a> def Many(N) = N * A()\n{process}") == {"a": count}


@pytest.mark.parametrize(
    "process", ["constant 2 * A()", "2 * constant A()", "A() = {value=2; constant=true}"]
)
def test_constant(process):
    (species,) = read(f"def A() = <a>\n{process}").species
    assert (species.name, species.concentration, species.constant) == ("A", 2e-9, True)


def test_arguments_are_numbers_domains_and_tuples():
    text = "def P = (b, (c*, 7))\ndef G(N, t, (x, (y, z))) = N * <t* x y* z>\nG(3, a^, P)"
    assert counts(text) == {"a* b c 7": 3}
    assert read(text).lengths() == {"a": 6, "b": 20, "c": 20, "7": 20}


def test_fresh_domains_and_names():
    system = read(
        """new t  def Old() = <t a>  new t
        def Gate_1() = <g>
        def Gate(x) = new a new b ( <t a b> | Old() | <x> )
        ( <p> | Gate(p) | Gate(q) | Gate_1() | <z> )"""
    )
    named = {each.kernel: each.name for each in system.species}
    with pepperdb.Library() as library:
        found = library.enumerate(text="length z = 20\nZ = z").complexes()
        assert named.pop("z") == "e" + next(iter(found)).hash[:8]
    assert named == {
        "t.1 a.2 b": "Gate",
        "t a": "Old",
        "p": "Gate_2",
        "t.1 a.3 b.4": "Gate_3",
        "q": "Gate_4",
        "g": "Gate_1",
    }


def test_directives():
    system, warnings = warned(
        """directive plot <_ t^ x>; sum([a]{b>);
             {t^}[x]:{y} (* malformed *)
        directive polymers
        directive simulation
          { final=600;
            plots=[<a>] }
        directive event <e> 2*N @ T
        directive parameters [N = 2, {interval=Real}; M, (0.1, 9), 3, log, random; T = N * M]
        directive lengths 4 15 directive units {time=s; concentration=uM}
        dom x = {seq=ACGTACGTACGT; colour="#ff0000 // (*"}
        T * <t^ x y>"""
    )
    assert system.lengths() == {"t": 4, "x": 12, "y": 15, "e": 15}
    assert {s.kernel: s.concentration for s in system.species} == {"t x y": 6e-6, "e": None}
    ignored, events = warnings.split("\n")
    assert "plot, polymers, simulation; the domains' colour" in ignored
    assert "rates are pepperdb's" in ignored
    assert "simulate --set" in events


def test_toeholds_that_length_does_not_open(run):
    Path("long.dna").write_text("directive lengths 10 20\n( 0 <t^ x> | 0 {t^*}[x t^] )")
    assert "--release-cutoff 10 opens the toeholds" in run("enumerate", "long.dna").stderr
    assert "Warning" not in run("enumerate", "long.dna", "--release-cutoff", 10).stderr
    short = "dom c = {seq=CA}\n<c t^>"
    assert "c, written without '^'" in warned(short, model=pepperdb.Model())[1]


def test_a_program_takes_the_lengths_of_the_project():
    known = read("length t = 5\nlength i = 9\nA = t i")
    assert read("{t^*}[x]", known).lengths() == {"t": 5, "x": 20}
    assert "fresh domains i have the names" in warned("( new i <i t^> )", known)[1]


@pytest.mark.parametrize(
    ("text", "words", "pointed"),
    [
        ("( <t^ x> | <t x> )", "with it on line 2", "t"),
        ("<a b]", "Expected a domain or '>'", "]"),
        ("( <a> <b> )", "parted by '|'", "<"),
        ("[a][b]", "Expected ':' or '::'", "["),
        ("<a>:[b]", "not connected", "<"),
        ("<a}[x]{b>", "circular", "<"),
        ("[x]{a>:[y]", "only at the right end", "{"),
        ("<a><b>[x]", "already has an overhang", "<"),
        ("<a _>", "wildcard", "_"),
        ("<a' a_p>", "Rename one", "a_p"),
        ("G(a)", "G takes 2 arguments, not 1", "G"),
        ("G(a, b)", "Expected a tuple of 2", "b"),
        ("Gg(a, (b, c))", "Did you mean 'G'", "Gg"),
        ("G", "with brackets", "G"),
        ("def R() = R()", "declared before it is called", "R"),
        ("def X = (a, b) <X>", "Expected one domain, not a tuple", "X"),
        ("M * <a>", "not the domain M", "M"),
        ("(1 - 2) * <a>", "negative", "1"),
        ("1e999 * <a>", "not finite", "1e999"),
        ("(1 / 0) * <a>", "division by zero", "/"),
        ("(9 ** 999) * <a>", "not a finite number", "**"),
        ("dom t = {sequence=ACGT}", "Expected one of seq", "sequence"),
        ("dom t = {bind=1 seq=ACGT}", "Expected ';'", "="),
        ("dom t = {seq=ACXT}", "Expected a sequence", "ACXT"),
        ("directive concentration mol", "Expected one of M", "mol"),
        ("<a> # note", "A comment is written", "#"),
        ("<a> (* note", "never closed", "(*"),
        ("<a> def N = 1", "the end of the program", "def"),
        ("{tether(a) t^}[x]", "tether", "tether"),
        ("[[ <a> | <b> ]]", "tether", "["),
        ("directive rules { a :- b < c. }", "rules", "rules"),
        ("[<a b!1> | <b*!1>]", "rules", "["),
        ("( <a> + <b> <->{1}{2} <c> )", "reaction", "<->"),
        ("( rxn <a> ->{1} <c> )", "reaction", "rxn"),
        ("def N = if 1 then 2 else 3", "'if'", "if"),
        ("def N = int_of_float 2.0", "int_of_float", "int_of_float"),
        ("def N = exp(2)", "'exp'", "exp"),
        ("query Q = 1", "query", "query"),
    ],
)
def test_a_mistake_has_a_line_and_a_caret(text, words, pointed):
    heading, shown, caret = refusal(f"def G(x, (y, z)) = (<x y z>)\n{text}").split("\n")
    assert heading.startswith("in.pil:2: ")
    assert words in heading
    assert shown[caret.index("^") : len(caret)] == pointed


def doubling(levels, first):
    lines = (f"def M{n + 1}() = (M{n}() | M{n}())\n" for n in range(levels))
    return f"def M0() = {first}\n{''.join(lines)}M{levels}()"


def chain(depth):
    lines = (f"def M{n + 1}() = M{n}()\n" for n in range(depth))
    return f"def M0() = <a>\n{''.join(lines)}M{depth}()"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (doubling(200, "<a>"), "over 1,000,000 calls"),
        (doubling(15, f"<{'a ' * 99}>"), "over 2,000,000 domains"),
        (doubling(15, f"({'1 + ' * 999}1) * <a>"), "over 20,000,000 words"),
        (chain(1000), "nested over 1,000 deep"),
        ("(" * 1001 + "<a>" + ")" * 1001, "nested over 1,000 deep"),
        ("def N = " + "(" * 1001 + "1" + ")" * 1001, "nested over 1,000 deep"),
    ],
    ids=range(6),
)
def test_limits(text, words):
    assert words in refusal(text)


def test_depth_up_to_the_limits_needs_no_recursion():
    assert counts(chain(999)) == {"a": 1}
    number = "(" * 1000 + "2" + ")" * 1000
    assert counts(f"def N = {number}\n" + "(" * 1000 + "N <a>" + ")" * 1000) == {"a": 2}


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_a_program_as_people_save_it(tmp_path, encoding, ending):
    text = "// café\n" + (EXAMPLES / "relay.dna").read_text()
    (tmp_path / "saved.txt").write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_system([load(tmp_path / "saved.txt")]) == read(text)


def test_the_extension_counts_only_where_content_does_not_tell():
    assert read_system([InputText("a.dna", "length a = 5\nA = a")]).lengths() == {"a": 5}
    with pytest.raises(InputError, match="no module 'Main'"):
        read_system([InputText("a.dna", "Main()")])


def random_gate(rng):
    def piece(brackets, least=0):
        domains = rng.choices(["t^", "t^*", "x", "x*", "y"], k=rng.randint(least, 2))
        return brackets[0] + " ".join(domains) + brackets[1]

    def side():
        return piece("<>") + piece("{}")

    middle = "".join(
        f"{side()}{rng.choice([':', '::'])}{side()}{piece('[]', 1)}"
        for _ in range(rng.randint(0, 3))
    )
    left = rng.choice([side(), piece("<}")])
    right = rng.choice([side(), piece("{>")]) if middle or "}" not in left[:8] else side()
    return f"{left}{piece('[]', 1)}{middle}{right}"


def test_what_is_written_reads_back(library):
    rng = random.Random(2)
    gates = [f"def G{n}() = {random_gate(rng)}\n" for n in range(60)]
    calls = " | ".join(f"{'constant ' * (n % 2)}{n / 8} * G{n}()" for n in range(60))
    text = f"directive lengths 5 17\ndom y = {{seq=ACGTTTGACCA}}\n{''.join(gates)}({calls} | <x>)"
    project = library.enumerate(text=text, limits=pepperdb.Limits(max_complex_count=1))
    ours, back = read(text), warned(written(project, "dsd"))[0]
    assert (set(back.domains), set(back.species)) == (set(ours.domains), set(ours.species))


def test_writing_maps_names_and_warns_of_lost_lengths(library):
    text = "length new = 6\nlength a.1 = 20\nlength 7 = 20\nlength b = 15\n2-in = 7 b a.1( + ) new*"
    with pytest.warns(PepperdbWarning, match=r"lost: b \(15 nt becomes 20\)"):
        program = written(library.enumerate(text=text), "dsd")
    assert "def x_2_in() = <7 b>{new_2^*}[a_1]\n" in program


@pytest.mark.parametrize(
    ("kernel", "fault"),
    [
        ("a( b a( + ) )", "a bulge"),
        ("a( b a( + ) b )", "an internal loop"),
        ("a( a( + ) b( + ) )", "a junction"),
    ],
)
def test_what_cannot_be_written_is_named(run, kernel, fault):
    run("enumerate", "-", input=f"length a = 20\nlength b = 20\nOdd = {kernel}")
    result = run("export", "-o", "out.dna")
    assert result.exit_code == 2
    assert f"cannot write Odd, which has {fault}" in result.stderr
    assert not Path("out.dna").exists()


@pytest.mark.parametrize("case", shared_cases("visual_dsd"))
def test_published_programs(case, library):
    path = SHARED / "visual_dsd" / "programs" / case["program"]
    if case["must"] == "refuse":
        with pytest.raises(InputError) as caught:
            read_system([load(path)])
        assert case["word"] in str(caught.value).split("\n")[0].split(": ", 1)[1]
        return
    expected = (path.parents[1] / "expected" / f"{path.stem}.pil").read_text()
    with warnings.catch_warnings(action="ignore"):
        ours, theirs = read_system([load(path)]), read(expected)
    assert set(ours.domains) == set(theirs.domains)
    found = {each.kernel: each for each in ours.species}
    initial = [each for each in theirs.species if each.initial]
    assert len(found) == len(initial)
    for each in initial:
        species = found[each.kernel]
        assert (species.concentration, species.constant) == (each.concentration, each.constant)
        assert species.name == each.name or re.fullmatch(r"V\d+", each.name)
    if case["must"] == "network":
        both_cutoffs = r"--release-cutoff-1-1 \1 --release-cutoff-1-2 \1"
        flags = re.sub(r"--release-cutoff (\d+)", both_cutoffs, case["flags"])
        model = pepperdb.Model.from_flags(flags.split())
        with warnings.catch_warnings(action="ignore"):
            project = library.enumerate(path, model=model)
        sets = {m.complex.kernel: s.name for s in project.resting_sets() for m in s.members}
        kernels = {each.name: each.kernel for each in theirs.species}
        assert {
            (tuple(sorted(each.reactants)), tuple(sorted(each.products)))
            for each in project.condensed_reactions()
        } == {
            tuple(
                tuple(sorted(sets[kernels[name]] for name in side.split(" + "))) for side in sides
            )
            for sides in re.findall(r"(?m)^reaction (.*) -> (.*)$", expected)
        }
