"""Each format, judged by its real reader where one can be installed."""

import io
import json
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import libsbml
import networkx
import pytest
from support import EXAMPLES
from support.formats import EXCHANGE, assert_same_network, installed, scraped, written

from pepperdb import Limits, Model
from pepperdb.errors import CondensationError, InputError, PepperdbWarning
from pepperdb.formats.identifiers import Identifiers
from pepperdb.formats.writers.writing import FORMATS

BOTH = {"condensed": True, "detailed": True}
AWKWARD = """length t = 6
sequence m = CATTCAATACCCTACGTCTC
length u = 5
length spare = 9
strand t = t m
0.25_1 = t m @initial 50 nM
k = m( u( + ) ) t* @constant 100 nM
rep-1 = m( + u* ) @initial 150 nM
rep_1 = m u @initial 0 nM
time = m @initial 0 nM
lambda = m( u( + ) ) @initial 0 nM
k1 = t( m( + u* ) ) @initial 0 nM
étalon = spare @initial 0 nM
"""
NAMES = {"0.25_1", "k", "rep-1", "rep_1", "time", "lambda", "k1"}
POLYMER = "length a = 12\nlength b = 12\nA = a b @i 1 nM\nB = a* b* @i 1 nM\n"


@pytest.fixture
def awkward(library):
    return library.enumerate(text=AWKWARD)


def test_pil_layout(library):
    project = library.enumerate(text="length a = 12\nA = a @i 0.1 uM\nB = a*\nC = a( + ) @c 0 M")
    assert written(project, **BOTH).split("\n")[1:] == [
        *("", "# Domains (2) ", "length a = 12"),
        *("", "# Resting complexes (3) ", "A = a @initial 100 nM", "B = a*"),
        "C = a( + ) @constant 0 nM",
        *("", "# Resting macrostates (3) ", "macrostate A = [A]", "macrostate B = [B]"),
        "macrostate C = [C]",
        *(
            "",
            "# Condensed reactions (1) ",
            "reaction [condensed    =      0.001 /nM/s ] A + B -> C",
        ),
        *("", "# Transient complexes (0) "),
        *(
            "",
            "# Detailed reactions (1) ",
            "reaction [bind21       =      0.001 /nM/s ] A + B -> C",
        ),
        "",
    ]
    hourly = written(project, concentration_unit="uM", time_unit="h")
    assert "A = a @initial 0.1 uM" in hourly
    assert "=       3600 /uM/h ]" in hourly


@pytest.mark.parametrize("format", ["pil", "json"])
@pytest.mark.parametrize("options", [{"condensed": True}, {}, BOTH])
def test_our_output_reads_back_to_the_same_network(library, awkward, format, options):
    again = library.enumerate(text=written(awkward, format, **options), name="again")
    assert_same_network(written(again, **BOTH), written(awkward, **BOTH))
    before, after = ({c.name: c.concentration for c in p.complexes()} for p in (awkward, again))
    assert before == after
    assert again.complex("k").constant


def test_json_keeps_given_reactions_and_all_names(library):
    text = EXCHANGE + "Out = m u @i 0 M\nBase = u* m* t* @i 0 M\n"
    text += "reaction [leak = 1e-3 /s] Gate -> Out + Base"
    first = written(library.enumerate(text=text), "json", **BOTH)
    assert written(library.enumerate(text=first, name="again"), "json", **BOTH) == first


def test_json_entries(library):
    project = library.enumerate(text=EXCHANGE + "strand top = m u")
    data = json.loads(written(project, "enjs", **BOTH))
    strands = {each["name"]: each["domains"] for each in data["strands"]}
    gate = next(each for each in data["initial_complexes"] if each["name"] == "Gate")
    assert [strands[name] for name in gate["strands"]] == [["m", "u"], ["u*", "m*", "t*"]]
    assert gate["strands"][0] == "top"
    assert gate["structure"] == [[[1, 1], [1, 0]], [[0, 1], [0, 0], None]]
    assert gate["dot-paren"] == "((+))."
    assert gate["dot-paren-full"] == "(" * 25 + "+" + ")" * 25 + "." * 6
    assert (gate["hash"], gate["concentration"]) == (project.complex("Gate").hash, 1e-7)
    assert {"name": "t*", "length": 6, "is_complement": True} in data["domains"]
    assert {each["name"] for each in data["reactions"]} == {"bind21", "open", "branch_3way"}
    rates = [each["rate"] for each in data["condensed_reactions"]]
    assert rates == [each.rate for each in project.condensed_reactions()]
    assert data["complete"] is True
    assert Model(**data["model"]) == project.model


@pytest.mark.parametrize("options", [{"condensed": True}, {}, BOTH])
def test_peppercorn_reads_our_pil(library, options):
    text = AWKWARD.replace("0.25_1", "1").replace("étalon", "z")
    project = library.enumerate(text=text, model=Model("badelt2020"))
    # Peppercorn takes any given rate constant to be in molar, whatever its unit says.
    ours = written(project, concentration_unit="M", **options)
    theirs = installed("peppercorn", "-c", "-d", input=ours)
    assert_same_network(theirs, written(project, **BOTH))


def test_crnsimulator_reads_our_crn(awkward, tmp_path):
    parse = pytest.importorskip("crnsimulator").parse_crn_string
    text = written(awkward, "crn", condensed=True, concentration_unit="M")
    names = dict(re.findall(r"# (\S+) stands for (\S+)", text))
    reactions, species = parse(text)
    assert {names.get(each, each) for each in species} == NAMES
    assert [
        (tuple(names.get(n, n) for n in left), tuple(names.get(n, n) for n in right), float(k))
        for left, right, (k,) in reactions
    ] == [(r.reactants, r.products, pytest.approx(r.rate)) for r in awkward.condensed_reactions()]
    arguments = ("--p0", "k=1e-7", "x_0_25_1=1e-7", "--t8", 100, "--nxy", "--labels", "rep_1")
    last = installed("crnsimulator", *arguments, input=text, cwd=tmp_path).split("\n")[-2]
    assert 0 < float(last.split()[1]) < 1e-7


def test_crn_and_visual_dsd_lines(library):
    project = library.enumerate(
        text="length a = 12\nA = a @c 100 nM\nnew = a* @i 5 pM\nC-1 = a( + ) @i 0 M"
    )
    assert written(project, "crn").endswith("/nM/s)\nA + new -> C_1 [k = 0.001]\n")
    assert written(project, "crn", rates=False).endswith("\nA + new -> C_1\n")
    assert written(project, "vdsd").split("\n")[-4:] == [
        *("| constant 100 A", "| 0.005 new_2", "| A + new_2 ->{0.001} C_1", "")
    ]


def test_identifiers_never_collide():
    names = ["a-1", "a.1", "a_1", "a_1_2", "1", "x_1", "if", "if_2", "é", "è", "-"]
    ids = Identifiers(names, ["if"])
    mapped = [ids.of(name) for name in names] + [ids.fresh("a_1")]
    assert len(set(mapped)) == len(mapped)
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", each) and each != "if" for each in mapped)
    assert [ids.of(name) for name in ("a_1", "a_1_2", "x_1")] == ["a_1", "a_1_2", "x_1"]


@pytest.mark.parametrize("condensed", [False, True])
@pytest.mark.parametrize("units", [("nM", "s"), ("M", "h"), ("uM", "m")])
def test_libsbml_finds_nothing_wrong(awkward, condensed, units):
    text = written(
        awkward, "sbml", condensed=condensed, concentration_unit=units[0], time_unit=units[1]
    )
    document = libsbml.readSBMLFromString(text)
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, True)
    document.checkConsistency()
    assert document.getErrorLog().toString() == ""
    species = {each.getName(): each for each in document.getModel().getListOfSpecies()}
    assert set(species) >= NAMES
    assert [name for name, each in species.items() if each.getBoundaryCondition()] == ["k"]


def simulated(text, until):
    runner = pytest.importorskip("roadrunner").RoadRunner(text)
    runner.integrator.relative_tolerance = 1e-9
    runner.simulate(0, until, 2)
    document = libsbml.readSBMLFromString(text)
    return {s.getName(): runner[f"[{s.getId()}]"] for s in document.getModel().getListOfSpecies()}


def test_roadrunner_gives_the_exact_course_of_a_dimerisation(library):
    text = "length a = 12\nPi = a a* @i 100 nM"
    project = library.enumerate(text=text, model=Model(k_slow=1e12), limits=Limits(2))
    rate = sum(r.rate for r in project.reactions() if r.reactants == ("Pi", "Pi"))
    assert rate > 0
    course = simulated(written(project, "sbml", concentration_unit="uM", time_unit="m"), 0.5)
    assert course["Pi"] == pytest.approx(0.1 / (1 + 2 * rate * 1e-7 * 30), rel=1e-6)


def test_roadrunner_simulates_awkward_names(awkward):
    course = simulated(written(awkward, "sbml", condensed=True), 1e4)
    assert (course["k"], course["time"]) == (100, pytest.approx(50, rel=1e-3))


def test_condensed_species_hold_the_amounts_of_members_and_of_transients(library):
    project = library.enumerate(
        text="""length t = 5
length m = 20
One = m( m m + ) @i 2 nM
Two = m m( m + ) @i 3 nM
Bound = t( + ) @initial 10 nM
Free = t @initial 1 nM
""",
        model=Model("badelt2020"),
    )
    graph = networkx.parse_graphml(written(project, "graphml", condensed=True))
    amounts = {data["kernel"]: data["concentration"] for _, data in graph.nodes(data=True)}
    shuttle = project.resting_set("Two").members[0].complex.kernel
    assert amounts == pytest.approx({"t": 11, "t*": 10, shuttle: 5})
    assert "Bound = t( + ) @initial 10 nM" in written(project, condensed=True)


def test_what_a_simulator_cannot_be_told_is_not_passed_over(library):
    project = library.enumerate(text="length t = 5\nBound = t( + ) @constant 10 nM\nFree = t")
    with pytest.warns(PepperdbWarning, match="no concentration for Free"):
        written(project, "sbml")
    with pytest.warns(PepperdbWarning), pytest.raises(InputError, match="Bound is transient"):
        written(project, "vdsd", condensed=True)


def test_networkx_reads_our_graphml(library, awkward):
    dimers = library.enumerate(
        text="length a = 12\nA = a a*", name="dimers", model=Model(k_slow=1e12), limits=Limits(2)
    )
    for project in (awkward, dimers):
        text = written(project, "graphml", concentration_unit="M")
        graph = networkx.read_graphml(io.BytesIO(text.encode()))
        kinds = networkx.get_node_attributes(graph, "kind")
        assert {n for n in graph if kinds[n] == "species"} == {c.name for c in project.complexes()}
        assert [
            (
                {name: edge["count"] for name, edge in graph.pred[node].items()},
                {name: edge["count"] for name, edge in graph.succ[node].items()},
                graph.nodes[node]["rate"],
            )
            for node in graph
            if kinds[node] == "reaction"
        ] == [(Counter(r.reactants), Counter(r.products), r.rate) for r in project.reactions()]


def test_dot(awkward):
    text = written(awkward, "dot", condensed=True)
    reactions = list(awkward.condensed_reactions())
    assert text.count(" -> ") == sum(len(r.complexes) for r in reactions)
    assert '  "0.25_1" -> "reaction:1";' in text or '  "reaction:1" -> "0.25_1";' in text


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_our_dot(awkward):
    text = written(awkward, "dot", condensed=True)
    done = subprocess.run(["dot", "-Tplain"], input=text, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert {name.strip('"') for name in re.findall(r"^node (\S+)", done.stdout, re.M)} >= NAMES


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_does_not_depend_on_how_the_project_was_reached(library, awkward, format):
    lines = AWKWARD.splitlines()
    other = library.enumerate(text="\n".join(reversed(lines[:6])), name="other")
    other.add(text="\n".join(reversed(lines[6:])))
    for condensed in (False, True):
        assert written(other, format, condensed=condensed) == written(
            awkward, format, condensed=condensed
        )


# A Visual DSD program holds the initial complexes, and no network.
@pytest.mark.parametrize("format", [format for format in FORMATS if format != "dsd"])
def test_an_unfinished_network_says_so(library, format):
    limited = library.enumerate(text=POLYMER, limits=Limits(max_complex_size=3))
    assert "size-limited" in written(limited, format)
    paused = library.enumerate(EXAMPLES / "catalyst.pil", limits=Limits(max_complex_count=8))
    with pytest.warns(PepperdbWarning, match="partial"):
        assert "partial" in written(paused, format)


def test_a_failed_export_leaves_the_old_file_and_the_detailed_one_still_works(
    awkward, tmp_path, monkeypatch
):
    def refuse(*_):
        raise CondensationError("too large")

    monkeypatch.setattr(type(awkward), "condensed_reactions", refuse)
    target = tmp_path / "old.pil"
    target.write_text("old")
    with pytest.raises(CondensationError):
        awkward.export(target, condensed=True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.pil": "old"}
    assert all(written(awkward, format) for format in FORMATS)


def test_the_command(run):
    run("enumerate", "-", input=EXCHANGE)
    for name, format in (("a.xml", "sbml"), ("a.CRN", "crn"), ("a.gv", "dot"), ("a", "pil")):
        assert run("export", "-c", "-o", name).exit_code == 0
        assert Path(name).read_text() == run("export", "-c", "-f", format).stdout
    detailed = run("export").stdout
    assert detailed == run("export", "-d").stdout
    assert {kind for kind, *_ in scraped(detailed)["rates"]} == {"bind21", "open", "branch-3way"}
    assert "always in M and s" in run("export", "-f", "json", "--time-unit", "h").stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-o a.docx", "names no format"),
        ("-c -d -f sbml", "choose -c or -d"),
        ("--no-rates", "for the crn format"),
        ("-f pil -o pepper.db", "the library itself"),
        ("-o nowhere/a.pil", "no such folder"),
    ],
)
def test_the_command_refuses(run, arguments, words):
    run("enumerate", "-", input=EXCHANGE)
    result = run("export", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
