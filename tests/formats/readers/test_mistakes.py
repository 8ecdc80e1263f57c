"""Input that is wrong, too large, or mangled at random."""

import csv
import json
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, SHARED, needs_shared
from support.formats import DOMAINS, EXCHANGE, read, refusal, scraped, written

import pepperdb
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError
from pepperdb.formats.readers import bounds, source

PAIR = "\nP = t\nQ = t*\nR = t( + )"
STRANDS = "\nstrand top = m u\nstrand base = u* m* t*"


@pytest.mark.parametrize(
    ("text", "words", "pointed"),
    [
        ("A = t mm", "'mm' is not declared. Did you mean 'm'?", "mm"),
        ("length m = 21", "length 21 here, but 20 at in.pil:2", "m"),
        ("length x = 1000001", "from 0 to", "1000001"),
        ("length x = t", "Expected a length", "t"),
        ("length x = NaN", "Expected a length", "NaN"),
        ("length x = ACGT", "Expected a length", "ACGT"),
        ("domain x : nan", "missing value", "nan"),
        ("domain x = t", "or stand for other domains", "t"),
        ("sequence x = t m", "sup-sequence x", "t"),
        ("A = gap\nlength gap = 0", "strand of no length", "g"),
        ("length x = 6.5", "Expected a length", "6.5"),
        ("length x = 6 7", "Unexpected '7'", "7"),
        ("domain x : shrot", "Did you mean 'short'", "shrot"),
        ("length x 6", "Expected '=' or ':'", "6"),
        ("sequence x = ACGT : 5", "4 bases, but its length is 5", "A"),
        ("sequence x = ACXT", "'X' in 'ACXT' is not a nucleotide", "ACXT"),
        ("lenght x = 6\nA = x", "Did you mean 'length'", "lenght"),
        ("finished in 2 s", "Unknown statement", "finished"),
        ("state of the art", "Expected '=' or ':'", "t"),
        ("A = m( u( + ) t*", "Complex A has a '(' that is never closed", "("),
        ("A = m + )", "closes nothing", ")"),
        ("A = m( + + )", "empty strand", "+"),
        ("A = t + m", "A is not connected", "+"),
        ("A = t m'", "written with '*'", "'"),
        ("A = t @initial -50 nM", "negative", "-50"),
        ("A = t @initial 1e-999 nM", "out of range", "1e-999"),
        ("A = t @initial {x} nM", "Expected a concentration", "{x}"),
        ("A = t @initial 1,5 nM", "decimal point", ",5 nM"),
        ("A = t @initial 5 mol", "Expected a unit", "mol"),
        ("A = t @intial 5 nM", "Did you mean 'initial'", "intial"),
        ("structure A = top + base : ((+.))" + STRANDS, "u with m*, which is not its comp", ")"),
        (
            "structure A = top + base : ((+))" + STRANDS,
            "2 structure characters for strand base",
            ")",
        ),
        ("structure A = top + base : (())." + STRANDS, "2 strands, but its structure has 1", "("),
        ("structure A = top + base : ([+]).", "Pseudoknots", "["),
        ("structure A = tip : .." + STRANDS, "Did you mean 'top'", "tip"),
        ("structure A = t + t* : ...(((+)", "only part of domain t", "."),
        ("structure [1nt] A = u + u : (((((+)))))", "its own complement", "A"),
        (
            "structure [1nt] A = x + y : ((+))\nsequence x = AC\nsequence y = AC",
            "sequences forbid",
            "A",
        ),
        ("reaction [k 1 /s] R -> P + Q" + PAIR, "Expected a rate constant", "k 1 /s"),
        ("strand s = t s", "s contains itself", "s"),
        ("equal t u", "6 nucleotides and u has 5", "u"),
        ("equal t t*", "its own complement", "e"),
        ("equal x y\nsequence x = AC\nsequence y = AG", "sequences differ", "e"),
        ("reaction [1 /s] X -> P" + PAIR, "'X' is not declared", "X"),
        ("reaction [1 /s] R -> P" + PAIR, "loses the strand 't*'", "->"),
        ("reaction [1 /s] P + Q -> R" + PAIR, "such as '/M/s'", "/s"),
        ("reaction [0 /s] R -> P + Q" + PAIR, "above 0", "0"),
        ("reaction [1 /M/M/s] P + Q + P -> R + P" + PAIR, "one or two reactants", "P"),
        ("reaction [1 /s] R <=> P + Q" + PAIR, "each direction", "R"),
    ],
)
def test_a_mistake_is_reported_once_with_its_line_and_a_caret(text, words, pointed):
    heading, shown, caret = refusal(DOMAINS + text).split("\n")
    assert heading.startswith("in.pil:4: ")
    assert words in heading
    assert shown.strip() == text.split("\n")[0]
    assert shown[caret.index("^") : len(caret)] == pointed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A = t\nA = m", "in.pil:5: Complex A is 'm' here, but 't' at in.pil:4"),
        ("A = t @i 1 nM\nA = t @c 1 nM", "in.pil:5: Complex A is @constant 1 nM here"),
        ("A = t @i 0 nM\nA = t @i 1 nM", "in.pil:5: Complex A is @initial 1 nM here"),
        ("strand s = t\nstrand s = m", "in.pil:5: s is 'm' here, but 't' at in.pil:4"),
        ("sequence x = AC\nsequence x* = AC", "in.pil:5: Domain x has the sequence 'GT' here"),
        ("reaction [1 /s] R -> P + Q\nreaction [2 /s] R -> Q + P" + PAIR, "in.pil:5: This reac"),
        ("strand a = b\nstrand b = c\nstrand c = a*", "contains itself, through"),
        ("complex A :\nB = t", "in.pil:4: Expected the strands of A"),
        ("complex A :\nt", "in.pil:5: Expected the structure of A"),
        ("A = t @initial 5", "Expected a unit"),
        ("", "no complex is declared"),
        ("A = t @i 0 M", "no initial complex"),
    ],
)
def test_contradictions_and_omissions(text, words):
    assert words in refusal(DOMAINS + text)


def test_all_mistakes_come_at_once_in_order():
    message = refusal("A = x y\nlength t = six\nB = t(\nC = t\n???\n")
    places = [line.split(": ")[0] for line in message.split("\n") if line.startswith("in.pil")]
    assert places == ["in.pil:1", "in.pil:1", "in.pil:2", "in.pil:3", "in.pil:5"]


def test_a_mistake_exits_2_and_leaves_the_library_alone(run):
    Path("good.pil").write_text(EXCHANGE)
    Path("bad.pil").write_text(EXCHANGE + "Other = t x\n")
    assert run("enumerate", "bad.pil").exit_code == 2
    assert not Path("pepper.db").exists()
    run("enumerate", "good.pil")
    before = Path("pepper.db").read_bytes()
    for command in ("enumerate", "add"):
        result = run(command, "bad.pil")
        assert (result.exit_code, result.stdout) == (2, "")
        assert "bad.pil:7: Domain 'x' is not declared" in result.stderr
    assert Path("pepper.db").read_bytes() == before


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"SQLite format 3\0...", "a database"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"{\\rtf1 length a = 6}", "rich text"),
        (b"\x7fELF\0\0\0\0\0\0\1\2", "not a text file"),
        ("A = a".encode("utf-16")[:-1], "damaged"),
        (b"#" * 101, "larger than"),
    ],
)
def test_files_that_are_not_input(tmp_path, monkeypatch, data, words):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 100)
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=words):
        source.load(tmp_path / "file")


def test_missing_files_and_folders(tmp_path):
    (tmp_path / "gate.pil").touch()
    with pytest.raises(InputError, match=r"no such file. Did you mean 'gate.pil'"):
        source.load(tmp_path / "gates.pil")
    with pytest.raises(InputError, match="Cannot read"):
        source.load(tmp_path)


def chain(depth, copies):
    lines = [f"strand c{n + 1} = " + f"c{n} " * copies for n in range(depth)]
    return "length c0 = 5\n" + "\n".join(reversed(lines)) + f"\nA = c{depth}\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (chain(80, 2), "expands to over 100,000 domains"),
        (chain(bounds.MAX_NESTING + 1, 1), "nested over 1,000 deep"),
        (chain(16, 2) + "B = c16 c16", "expands to over 100,000 domains"),
        (chain(16, 2) + "".join(f"strand s{n} = c16\n" for n in range(99)), "expand this input"),
        (DOMAINS + "A = " + "t " * (bounds.MAX_DOMAINS + 1), "over 100,000 domains"),
        ("length a = " + "9" * 5000, "from 0 to 1,000,000"),
        ("length a = 900000\nlength b = 900000\nequal a b", "over 1,000,000 bases"),
        ("?\n" * 5000, "Stopped after 100 mistakes"),
        ('{"a":' * 100_000, "nested too deeply"),
    ],
    ids=range(9),
)
def test_limits(text, words):
    message = refusal(text)
    assert words in message
    assert len(message) < 20_000


def test_depth_up_to_the_limits_needs_no_recursion():
    assert read(chain(bounds.MAX_NESTING, 1)).species[0].kernel == "c0"
    hairpin = "t( " * 20_000 + "m" + " )" * 20_000
    assert read(DOMAINS + "A = " + hairpin).species[0].kernel == hairpin


def samples():
    with pepperdb.Library() as library:
        project = library.enumerate(text=EXCHANGE + "F = m u @c 0 M")
        exports = [written(project, condensed=True, detailed=True), written(project, "json")]
    return [
        *exports,
        (EXAMPLES / "catalyst.pil").read_text(),
        DOMAINS + STRANDS + "\ncomplex G :\ntop base\n((+)).\nstructure T = top : .. @i 1 nM",
        DOMAINS + "sequence x = ACG\nlength y = 3\nsup-sequence w = x y\nequal w t*\nA = w( u + )",
        "INPUT(x) = w[1,2]\nseesawAND[2,5,{1,3},{6}]\nreporter[6,5]\nconc[th[w[2,5],5], 1*c]",
    ]


PIECES = [*'()+*^=:@#[]{},-. \n0"\0é²', "->", "1e999", "null", "t", "m*", "strand ", "equal "]
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 6), st.sampled_from(["", *PIECES])), max_size=4
)


@pytest.fixture(scope="module")
def valid():
    return samples()


def assert_read_or_refused(text):
    with warnings.catch_warnings(action="ignore"):
        try:
            system = read(text)
        except InputError as error:
            message = str(error)
        else:
            alphabet = Alphabet(system.lengths())
            assert system.species
            assert all(alphabet.canonical(each.kernel) == each.kernel for each in system.species)
            return
    assert message.startswith("in.pil")


@settings(max_examples=600)
@given(which=st.integers(0, 5), edits=EDITS)
def test_a_mutated_file_is_a_system_or_an_input_error(valid, which, edits):
    text = valid[which]
    for place, cut, piece in edits:
        at = place * 7919 % len(text)
        text = text[:at] + piece + text[at + cut :]
    assert_read_or_refused(text)


@settings(max_examples=300)
@given(st.data())
def test_mutated_json_is_a_system_or_an_input_error(valid, data):
    document = json.loads(valid[1])
    document["given_reactions"] = document["reactions"][:1]
    keys = ["domains", "strands", "initial_complexes", "named_complexes", "given_reactions"]
    parent, key = document, data.draw(st.sampled_from(keys))
    while isinstance(parent[key], list | dict) and parent[key] and data.draw(st.integers(0, 4)):
        parent = parent[key]
        key = data.draw(
            st.sampled_from(list(parent if type(parent) is dict else range(len(parent))))
        )
    parent[key] = data.draw(
        st.sampled_from([None, True, -1, 0, 2.5, 10**400, "", "a b", [], {}, [0]])
    )
    assert_read_or_refused(json.dumps(document))


def shared_cases():
    if not SHARED.is_dir():
        return []
    with open(SHARED / "inputs" / "cases.tsv") as file:
        return [pytest.param(row, id=row["input"]) for row in csv.DictReader(file, delimiter="\t")]


@needs_shared
@pytest.mark.parametrize("case", shared_cases())
def test_inputs_as_people_write_them(run, case):
    result = run("enumerate", SHARED / "inputs" / case["input"])
    assert all(word in result.stderr for word in case["words"].split())
    assert not case["line"] or f"{case['input']}:{case['line']}: " in result.stderr
    if case["result"] == "error":
        assert result.exit_code == 2
        assert not Path("pepper.db").exists()
        return
    assert ("Warning" in result.stderr) == (case["result"] == "warns")
    run("enumerate", SHARED / "inputs" / "clean.pil", "--db", "clean.db")
    ours, clean = (run("export", "-cd", "--db", db).stdout for db in ("pepper.db", "clean.db"))
    assert scraped(ours) == scraped(clean)
