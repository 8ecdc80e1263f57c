"""`pepperdb draw`, and the pictures of API objects."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from support import EXAMPLES

from pepperdb.errors import InputError
from pepperdb.network.records import Complex, Member, Reaction, RestingSet
from pepperdb.pictures.drawing import draw, svg

GATE = Complex("Gate", "a( b( + ) ) t*", "0", True, lengths={"a": 15, "b": 15, "t": 5})


def marks(picture, tag):
    return list(ElementTree.fromstring(picture).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def words(picture):
    return [text.text for text in marks(picture, "text")]


def width(picture):
    return int(ElementTree.fromstring(picture).get("width"))


@pytest.fixture
def catalyst(run):
    assert run("enumerate", EXAMPLES / "catalyst.pil").exit_code == 0
    return run


def test_every_domain_is_labelled_in_the_hue_of_its_complement():
    fills = {text.text: text.get("fill") for text in marks(svg(GATE), "text")}
    assert sorted(fills) == ["Gate", "a", "a*", "b", "b*", "t*"]
    assert (fills["a"], fills["b"]) == (fills["a*"], fills["b*"])
    assert len({fills["a"], fills["b"], fills["t*"]}) == 3


def test_a_domain_keeps_its_hue_across_a_project():
    def hue(complex_):
        return next(text.get("fill") for text in marks(svg(complex_), "text") if text.text == "t*")

    assert hue(GATE) == hue(replace(GATE, kernel="t*"))


def test_each_strand_has_one_arrowhead_at_its_3_prime_end():
    heads = [path.get("d") for path in marks(svg(GATE), "path") if path.get("fill")]
    top, bottom = (float(re.match(r"M([\d.]+)", head)[1]) for head in heads)
    x = {text.text: float(text.get("x")) for text in marks(svg(GATE), "text")}
    assert x["a"] < x["b"] < top
    assert bottom < x["t*"] < x["a*"]


def test_a_large_resting_set_shows_its_commonest_members_and_counts_the_rest():
    members = tuple(Member(replace(GATE, name=f"m{n}"), n / 105) for n in range(1, 15))
    shown = words(svg(RestingSet("m1", "0", members)))
    assert [word for word in shown if word[0] == "m"] == [f"m{n}" for n in range(14, 2, -1)]
    assert "13.3%" in shown
    assert shown[-1] == "and 2 more, with 2.86% between them"


@pytest.mark.parametrize("name", ["</text><script>x</script>", "a&b \"c\" 'd'", r"$\broken{$"])
def test_names_stay_text(name, tmp_path):
    odd = replace(GATE, name=name)
    assert name in words(svg(odd))
    assert not marks(svg(odd), "script")
    draw(odd, tmp_path / "odd.png")
    assert imread(tmp_path / "odd.png").size


def test_a_control_character_leaves_the_svg_well_formed():
    assert "a\ufffdb" in words(svg(replace(GATE, name="a\x01b")))


@pytest.mark.parametrize(
    ("subject", "message"),
    [
        ("a b", "Only a complex"),
        (replace(GATE, lengths={}), "lengths of its domains"),
        (Reaction("open", ("A",), ("B",), 1.0), "come with its complexes"),
    ],
)
def test_what_cannot_be_drawn_is_refused(subject, message):
    with pytest.raises(InputError, match=message):
        svg(subject)


def test_the_three_formats_show_the_same_picture(tmp_path):
    for name in ("gate.svg", "gate.PNG", "gate.pdf"):
        draw(GATE, tmp_path / name)
    assert (tmp_path / "gate.svg").read_text().strip() == svg(GATE)
    pixels = imread(tmp_path / "gate.PNG")
    assert pixels.shape[1] == pytest.approx(width(svg(GATE)) * 300 / 96, abs=4)
    colours = {bytes(rgb).hex() for rgb in np.uint8(pixels[..., :3] * 255 + 0.5).reshape(-1, 3)}
    strands = [path for path in marks(svg(GATE), "g")[0] if path.get("stroke")]
    assert len(strands) == 3
    assert {path.get("stroke")[1:] for path in strands} <= colours
    pdf = (tmp_path / "gate.pdf").read_bytes()
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert points == pytest.approx(width(svg(GATE)) * 72 / 96, abs=1)
    assert b"/Type3" not in pdf


def test_a_kernel_string_needs_no_library(run):
    plain = run("draw", "a(b(+))t^*")
    assert (plain.exit_code, plain.stderr) == (0, "")
    assert sorted(words(plain.stdout)) == ["a", "a*", "b", "b*", "t*"]
    assert width(run("draw", "a( b( + ) ) t*", "-l", "t=5").stdout) < width(plain.stdout)
    assert list(Path().iterdir()) == []


def test_a_species_is_found_by_name_or_by_kernel_string(catalyst):
    assert catalyst("draw", "Reporter", "-o", "reporter.svg").exit_code == 0
    assert "Reporter" in words(Path("reporter.svg").read_text())
    assert catalyst("draw", "t2* d2a*( d1*( + ) )").stdout == Path("reporter.svg").read_text()


def test_a_complex_that_the_project_lacks_takes_its_lengths(catalyst):
    assert width(catalyst("draw", "t3 t3").stdout) < width(catalyst("draw", "d4 d4").stdout)
    assert words(catalyst("draw", "d4").stdout) == ["d4"]
    stranger = catalyst("draw", "d4 new")
    assert words(stranger.stdout) == ["d4", "new"]
    assert "no domain new: drawn as 12 nt" in stranger.stderr


def test_a_kernel_string_needs_no_choice_among_projects(catalyst):
    catalyst("enumerate", EXAMPLES / "duplex.pil")
    assert words(catalyst("draw", "x y").stdout) == ["x", "y"]
    assert "Top" in words(catalyst("draw", "left right", "-p", "duplex").stdout)


def test_a_condensed_reaction(catalyst):
    shown = words(catalyst("draw", "d1( d2a( + t2* ) ) + Output -> Quenched + Dye").stdout)
    names = [word for word in shown if word[0].isupper()]
    assert names == ["Output", "Reporter", "Dye", "Quenched"]
    assert "condensed" in shown
    assert any(word.endswith(" /M/s") for word in shown)


def test_a_detailed_reaction(run):
    run("enumerate", EXAMPLES / "duplex.pil")
    shown = words(run("draw", "Top + Bottom -> left( right + right* )").stdout)
    assert {"bind21", "1 × 10⁶ /M/s"} <= set(shown)


def test_the_members_of_a_resting_set(run):
    run("enumerate", "-", "-p", "p", input="length a = 4\nlength b = 20\nOpen = a b a*\n")
    shares = [word for word in words(run("draw", "Open", "--members").stdout) if "%" in word]
    assert len(shares) == 2
    assert sum(float(share[:-1]) for share in shares) == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["Reportr"], "Did you mean 'Reporter'"),
        (["Reporter", "-o", "x.jpg"], ".svg, .png or .pdf"),
        (["Reporter", "-o", "nowhere/x.svg"], "no such folder"),
        (["Reporter", "-o", "pepper.db"], "the library itself"),
        (["d1( d4"], "never closed"),
        (["d1 + d4"], "not connected"),
        (["d1 d4", "-l", "d1=0"], "--length takes"),
        (["d1 d4", "-l", "d1=3,d1=4"], "two lengths"),
        (["d1 d4", "-l", "d7=3"], "has no domain 'd7'"),
        (["d1 d4", "--db", "absent.db"], "no library at absent.db"),
        (["Fuel + -> Dye"], "A reaction is written as"),
        (["Fuel + Reporter -> Dye"], "There is no reaction"),
    ],
)
def test_mistakes_are_named(catalyst, args, message):
    result = catalyst("draw", *args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert [path.name for path in Path().iterdir()] == ["pepper.db"]
