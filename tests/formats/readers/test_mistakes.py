"""Input that is wrong, too large, or in another format."""

import sys
from pathlib import Path

import pytest
from support import SHARED
from support.formats import DOMAINS, EXCHANGE, read, refusal, scraped, shared_cases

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


def test_deep_json_is_refused_whatever_the_recursion_limit():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(10**7)
    try:
        assert "nested too deeply" in refusal('{"a\\"]]":' + '[["]]",' * 300_000)
    finally:
        sys.setrecursionlimit(limit)


@pytest.mark.parametrize(
    ("limit", "text", "comment"),
    [
        ("pil.MAX_PIL_CHARACTERS", "length a = 5\nA = a\n", "# a comment\n"),
        ("seesaw.mathematica.MAX_PROGRAM_CHARACTERS", "reporter[6,5]\n", "(* a comment *)"),
        ("visual_dsd.tokens.MAX_PROGRAM_CHARACTERS", "| <a b c>\n", "// a comment\n"),
    ],
)
def test_size_is_limited_and_comments_do_not_count(monkeypatch, limit, text, comment):
    monkeypatch.setattr(f"pepperdb.formats.readers.{limit}", 100)
    assert "over 100 characters" in refusal(text * 20)
    assert read(comment * 100 + text) == read(text)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        (">top\nACGTACGT\n>bottom\nACGTACGT\n" * 80, "FASTA"),
        ("@read\nACGTACGT\n+\nIIIIIIII\n", "FASTQ"),
        (">pin\nGGGAAAACCC\n(((....))) (-2.5)\n", "dot-bracket"),
        ("name,sequence\ntop,ACGTACGT\nbase,TTGGCCAA\n", "table of sequences"),
        ("ACGTACGTAC\nGTACGTACGT\n", "table of sequences"),
        ("material = dna\ndomain a = N6\n", "NUPACK"),
        ("structure gate = D10 (+ U6)\ndomain a = ACGT\n", "NUPACK"),
        ("domain a = N6\ndomain b = S2 N8\nstrand s = a b\n", "NUPACK"),
        ("from nupack import *\na = Domain('N6', name='a')\n", "a script"),
        ("def main():\n    return 1\n", "a script"),
        ('declare component Gate(t): a -> b\nsequence x = "?N" : <t>\n', "sequence compiler"),
        ("# adder\nINPUT(a)\nINPUT(b)\nOUTPUT(s)\ns = XOR(a, b)\n", "logic gates"),
        ("module half (a, b, s);\nassign s = a ^ b;\nendmodule\n", "Verilog"),
        ("A + B -> C [k = 1]\nC <=> D\n", "(CRN)"),
        ("LOCUS       M13   7249 bp    DNA\nORIGIN\n//\n", "GenBank"),
        ("4 1\n1 A -1 1\n1 C 0 2\n", "oxDNA"),
        ('{"name": "tile", "vstrands": []}', "caDNAno"),
        ('{\n "cells": [],\n "nbformat": 4\n}', "Jupyter"),
        ('(* Content-type *)\nNotebook[{\nCell["a"]}]', "Mathematica notebook"),
        ('<?xml version="1.0"?>\n<sbml/>', "XML"),
        ("<html><body></body></html>", "XML"),
        ("digraph network {\n a -> b\n}", "DOT"),
    ],
    ids=range(22),
)
def test_another_format_is_named_in_one_message(text, what):
    message = refusal(text)
    assert what in message
    assert "\n" not in message
    assert message.endswith("reads PIL, Visual DSD programs, seesaw circuits and Workbench JSON.")


@pytest.mark.parametrize("line", ["A + B -> C", ">top", "ACGTACGT", "((..))", "INPUT(1)"])
def test_a_stray_line_does_not_make_pil_another_format(line):
    assert refusal(f"length t = 6\n{line}").startswith("in.pil:2: ")


@pytest.mark.parametrize("case", shared_cases("inputs"))
def test_inputs_as_people_write_them(run, case):
    result = run("enumerate", SHARED / "inputs" / case["input"])
    assert all(word in result.stderr for word in case["words"].split())
    assert not case["line"] or f"{case['input']}:{case['line']}: " in result.stderr
    if case["result"] == "error":
        assert result.exit_code == 2
        assert not Path("pepper.db").exists()
        return
    # These tubes are also beyond the dilute limit, which is no fault of their files.
    of_file = result.stderr.count("Warning:") - result.stderr.count("Warning: Condensation holds")
    assert bool(of_file) == (case["result"] == "warns")
    run("enumerate", SHARED / "inputs" / "clean.pil", "--db", "clean.db")
    ours, clean = (run("export", "-cd", "--db", db).stdout for db in ("pepper.db", "clean.db"))
    assert scraped(ours) == scraped(clean)
