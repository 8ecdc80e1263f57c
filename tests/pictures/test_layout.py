"""The geometry of drawings, checked by brute force with none of the layout's own shortcuts."""

import gzip
import json
import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, SHARED, needs_shared

import pepperdb
from pepperdb.errors import PepperdbWarning
from pepperdb.pictures import layout as layout_module
from pepperdb.pictures.layout import LABEL_SIZE, lay_out
from pepperdb.pictures.scene import text_width
from pepperdb.pictures.shapes import HELIX_WIDTH

LENGTHS = {"a": 15, "b": 15, "c": 20, "d": 10, "t": 5, "long_name_7": 4}
CROWDED = "t( t( t( c c ) t( c c ) t( c c ) ) t( t( c c + c c ) t( c c ) t( c c ) ) )"


def strands(layout):
    """Return each strand as one polyline, after checking that it has no gap."""
    lines = []
    for at, domain in layout.domains.items():
        if at - 1 not in layout.domains:
            lines.append([domain.start])
        for curve in [layout.joints[at], domain] if at in layout.joints else [domain]:
            assert abs(curve.start - lines[-1][-1]) < 0.01
            lines[-1] += curve.points()[1:]
    return lines


def crossings(lines):
    starts, ends = np.array([segment for line in lines for segment in pairwise(line)]).T

    def side(points):
        return ((ends - starts).conj()[:, None] * (points - starts[:, None])).imag.round(3)

    straddles = side(starts) * side(ends) < 0
    return int((straddles & straddles.T).sum()) // 2


def faults(layout):
    lines = strands(layout)
    found = ["strands cross"] * crossings(lines)
    dots = np.concatenate(
        [np.linspace(a, b, int(abs(b - a)) + 2) for line in lines for a, b in pairwise(line)]
    )
    halves = {
        at: complex(text_width(layout.names[at], LABEL_SIZE), 0.9 * LABEL_SIZE) / 2
        for at in layout.domains
    }

    def within(offsets, half):
        return np.any((abs(offsets.real) < half.real) & (abs(offsets.imag) < half.imag))

    for at, half in halves.items():
        if within(dots - layout.labels[at], half + (1 + 1j)):
            found.append("a label lies on a strand")
    for a, b in combinations(halves, 2):
        if within(layout.labels[a] - layout.labels[b], halves[a] + halves[b]):
            found.append("labels overlap")
    for at, curve in layout.domains.items():
        if layout.pairs[at] > at:
            partner = layout.domains[layout.pairs[at]]
            assert (curve.turn, partner.turn) == (0, 0)
            assert partner.heading == pytest.approx(-curve.heading)
            assert partner.at(1) - curve.start == pytest.approx(1j * HELIX_WIDTH * curve.heading)
    return found


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.pil")), ids=lambda path: path.stem)
def test_resting_complexes_of_the_examples_are_clear(library, path):
    project = library.enumerate(path, limits=pepperdb.Limits(max_complex_size=6))
    resting = list(project.complexes(kind="resting"))
    assert resting
    for one in resting:
        assert faults(lay_out(one.kernel, one.lengths)) == [], one.kernel


@pytest.mark.parametrize(
    "kernel",
    [
        "a",
        "a( )",
        "t a( b( c ) )",
        "a( b( + ) c( + ) )",
        "a( b( + ) c( + ) d( + ) )",
        "a( t b( + ) c c( d ) t d( + t ) )",
        "a( b c( t d( + ) t ) )",
        "t( c c + c c t( c c + c c t( + ) ) )",
        "long_name_7( long_name_7( long_name_7 ) )",
        "a( t( + " * 9 + "d" + " ) )" * 9,
        "a( b( + ) " * 9 + "t" + " )" * 9,
        "a( t b( c ) " * 9 + "+" + " )" * 9,
        CROWDED,
    ],
)
def test_hairpins_junctions_and_polymers_are_clear(kernel):
    assert faults(lay_out(kernel, LENGTHS)) == []


def test_the_checks_see_an_uneased_layout_and_the_user_is_warned(monkeypatch):
    monkeypatch.setattr(layout_module, "_ROUNDS", 0)
    with pytest.warns(PepperdbWarning, match="overlap"):
        layout = lay_out(CROWDED, LENGTHS)
    assert "strands cross" in faults(layout)


@st.composite
def kernels(draw):
    tokens, nicked = [], [True]
    for token in draw(st.lists(st.sampled_from("(((...)))+"), min_size=1, max_size=60)):
        name = draw(st.sampled_from(sorted(LENGTHS)))
        if token == ")" and len(nicked) > 1:
            nicked.pop()
        elif token == "+" and not nicked[-1]:
            nicked[-1] = True
        elif token == "(":
            nicked.append(False)
            token = name + "("
        else:
            token = name
        tokens.append(token)
    return " ".join(tokens + [")"] * (len(nicked) - 1))


@settings(max_examples=80)
@given(kernels())
def test_any_structure_is_clear(kernel):
    assert faults(lay_out(kernel, LENGTHS)) == []


@needs_shared
@pytest.mark.parametrize(
    "case", ["3-arm-junction.2015", "kotani2017_F4.2020", "muscat2011fig1.2015"]
)
def test_published_intermediates_are_clear(case):
    with gzip.open(SHARED / "conformance" / "expected" / f"{case}.json.gz") as file:
        complexes = json.load(file)["complexes"]
    chance = random.Random(1)
    for kernel in chance.sample(complexes, 25):
        lengths = {word.rstrip("*("): chance.choice([5, 15, 22]) for word in kernel.split()}
        assert faults(lay_out(kernel, lengths)) == [], kernel


def test_a_linear_gate_is_level_with_its_base_strand_underneath():
    layout = lay_out("a( + t( b( + t c( + t* ) ) ) d* )", LENGTHS)
    base = strands(layout)[-1]
    assert np.ptp([point.imag for point in base]) < 1e-6
    assert base[-1].real < base[0].real
    tops = [layout.domains[at] for at, partner in enumerate(layout.pairs) if partner > at]
    assert [top.start.imag for top in tops] == pytest.approx([base[0].imag - HELIX_WIDTH] * 4)


def test_lengths_are_roughly_to_scale():
    drawn = lay_out("x y z w", {"x": 6, "y": 15, "z": 30, "w": 5000}).domains
    assert drawn[1].length / drawn[0].length == pytest.approx(15 / 6, rel=0.25)
    assert drawn[2].length / drawn[1].length == pytest.approx(2, rel=0.25)
    assert drawn[2].length < drawn[3].length < 6 * drawn[2].length


def test_a_loop_lies_on_a_circle():
    loop = lay_out("a( b c d )", LENGTHS).domains
    centres = [c.start + 1j * c.heading * c.length / c.turn for c in (loop[1], loop[2], loop[3])]
    assert centres == pytest.approx([centres[0]] * 3)


def test_depth_needs_no_recursion():
    layout = lay_out("a( + " * 1200 + " ".join(")" * 1200), LENGTHS)
    assert len(layout.labels) == 2400


def test_a_polymer_of_junctions_runs_straight_and_to_scale():
    layout = lay_out("a( t b( + ) " * 9 + "c" + " )" * 9, LENGTHS)
    spine = [curve for at, curve in layout.domains.items() if layout.names[at] == "a"]
    assert np.ptp([curve.length for curve in spine]) < 1e-6
    assert sum(abs(curve.heading.imag) < 1e-6 for curve in spine) >= 7
