"""Reading formal CRNs."""

import pytest

from pepperdb import InputError, PepperdbWarning
from pepperdb.formats.readers.formal import load_formal


def spelled(given):
    return [" -> ".join(map("+".join, sides)) for sides in load_formal(given).reactions]


@pytest.mark.parametrize(
    ("text", "reactions"),
    [
        ("B+A->2C;", ["A+B -> C+C"]),
        ("A <=> 2 B [kf = 1, kr = 2e-3]; A -> B + B [k = 5 /s]", ["A -> B+B", "B+B -> A"]),
        ("-> A; A ->; B -> 0; ∅ -> B", [" -> A", "A -> ", "B -> ", " -> B"]),
        ("x-1 → y.2  # so; A -> B\r\nX @i 5; y.2 ⇌ z", ["x-1 -> y.2", "y.2 -> z", "z -> y.2"]),
    ],
)
def test_forms(text, reactions):
    assert spelled(text) == reactions


def test_an_amount_declares_a_species():
    assert load_formal("C @initial 5 nM; A -> B").species == ("C", "A", "B")


def test_the_crn_in_the_heading_of_a_compiled_system(tmp_path):
    heading = "# - Input CRN: \n#    A + B -> C [k = 1]\n#    C <=> A [kf = 1, kr = 2]\n#\n"
    (tmp_path / "a=b.pil").write_text(f"#\n{heading}length a = 5\n# B -> A\n")
    assert spelled(str(tmp_path / "a=b.pil")) == ["A+B -> C", "C -> A", "A -> C"]


def test_a_reaction_that_changes_nothing_is_left_out():
    with pytest.warns(PepperdbWarning, match="changes nothing"):
        assert spelled("A + B -> B + A; A -> B") == ["A -> B"]


@pytest.mark.parametrize(
    ("line", "caret", "words"),
    [
        ("A + -> C", "    ^", "Expected a species"),
        ("A B -> C", "  ^", "Expected '+'"),
        ("A -> B; B = C", "        ^^^^^", "Expected a reaction"),
        ("A -> B -> C", "       ^^", "one arrow"),
        ("A -> 0 B", "     ^", "A count is from 1"),
        ("A -> 1.5 B", "      ^", "Expected a species"),
        ("A -> B [k = ]", "       ^^^^^^", "Expected a rate"),
        ("A -> B [k = 1] C -> D", "       ^^^^^^^^^^^^^^", "Expected a rate"),
        (" -> ", " ^^", "one side at least"),
    ],
)
def test_a_mistake_gets_its_line_and_a_caret(line, caret, words):
    with pytest.raises(InputError) as caught:
        load_formal(f"X -> Y\n{line}")
    heading, *shown = str(caught.value).split("\n")
    assert heading.startswith("<formal>:2: ")
    assert words in heading
    assert shown == [f"    {line.rstrip()}", f"    {caret}"]


@pytest.mark.parametrize(
    ("given", "words"), [("", "no reactions"), (";", "no reactions"), ("no.crn", "no such file")]
)
def test_nothing_to_read(given, words):
    with pytest.raises(InputError, match=words):
        load_formal(given)
