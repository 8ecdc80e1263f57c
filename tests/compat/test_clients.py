"""`pepperdb.compat.install` and `python -m pepperdb.compat`."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
from support.formats import DOMAINS, EXCHANGE, installed

import pepperdb
from pepperdb import InputError, PepperdbWarning, compat

CLIENT = Path(__file__).with_name("client.py")
PACKAGE = "peppercornenumerator"


def loaded():
    return [name for name in sys.modules if name.startswith(PACKAGE)]


@pytest.fixture
def uninstalling(monkeypatch):
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    for name in loaded():
        monkeypatch.delitem(sys.modules, name)
    yield
    for name in loaded():
        del sys.modules[name]


@pytest.fixture
def peppercorn(uninstalling):
    compat.install()
    return import_module(PACKAGE)


def test_a_client_gets_the_same_answers_from_both():
    installed("peppercorn", "--version")
    theirs = json.loads(installed("python", CLIENT, "one", "-h"))
    ours = json.loads(installed("python", "-m", "pepperdb.compat", CLIENT, "one", "-h"))
    assert ours == theirs
    assert ours["nM"]["condensed"] != ours["no 3-way"]["condensed"]
    assert len(ours["M"]["reactions"]) > len(ours["no 4-way"]["reactions"])


def test_a_script_runs_as_python_would_run_it_and_needs_no_peppercorn(tmp_path):
    (tmp_path / "beside.py").write_text("import peppercornenumerator.objects as objects\n")
    (tmp_path / f"{PACKAGE}.py").write_text("raise SystemExit('This hides any real one.')\n")
    (tmp_path / "script.py").write_text(
        "import sys, beside\n"
        "print(__name__, sys.argv[1:], beside.objects.PepperDomain.__module__)\n"
        "sys.exit(7)\n"
    )

    def launch(*args):
        command = [sys.executable, "-m", "pepperdb.compat", *args]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300)
        return done.returncode, done.stdout + done.stderr

    assert launch(tmp_path / "script.py", "-m") == (7, "__main__ ['-m'] pepperdb.compat.objects\n")
    assert launch("absent.py") == (2, "Error: There is no script absent.py.\n")


@pytest.mark.parametrize(
    ("move", "text"),
    [("3way", EXCHANGE), ("4way", DOMAINS + "Left = t m( + ) u\nRight = u* m( + ) t*")],
)
def test_a_move_is_switched_off_by_taking_it_out_of_item_1(peppercorn, move, text):
    def types():
        result, _ = peppercorn.enumerate_pil(text)
        again = peppercorn.Enumerator(result.initial_complexes)
        assert set(again.reactions) == set(result.reactions)
        return {each.rtype for each in result.reactions}

    function = getattr(peppercorn.reactions, f"branch_{move}")
    peppercorn.enumerator.UNI_REACTIONS[1].remove(function)
    assert f"branch-{move}" not in types()
    peppercorn.enumerator.UNI_REACTIONS[1].append(function)
    assert f"branch-{move}" in types()


def test_other_moves_cannot_be_switched_off(peppercorn):
    peppercorn.enumerator.UNI_REACTIONS.remove(peppercorn.reactions.bind11)
    with pytest.raises(InputError, match="does not offer changes to UNI_REACTIONS"):
        peppercorn.enumerate_pil(EXCHANGE)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        (f"import {PACKAGE}.ratemodel", ImportError),
        (f"from {PACKAGE} import utils", ImportError),
        (f"from {PACKAGE}.reactions import zipper", ImportError),
        ("peppercorn.output.write_vdsd", AttributeError),
        ("peppercorn.objects.PepperDomain('a', length=5).dtype", AttributeError),
        ("peppercorn.enumerate_pil(text)[0].get_fast_reactions", AttributeError),
        ("peppercorn.reactions.branch_3way(None)", InputError),
    ],
)
def test_a_name_that_is_not_offered_says_so(peppercorn, code, error):
    with pytest.raises(error, match=r"pepperdb stands in for Peppercorn here, and does not offer"):
        exec(code, {"peppercorn": peppercorn, "text": EXCHANGE})


def test_installing_twice_changes_nothing_and_installing_late_warns(uninstalling):
    sys.modules[PACKAGE] = ModuleType(PACKAGE)
    with pytest.warns(PepperdbWarning, match="already imported"):
        compat.install()
    first = sys.modules[PACKAGE]
    compat.install()
    assert sys.modules[PACKAGE] is first
    assert first.__version__ == "v1.1.1"
    assert not hasattr(first, "ratemodel")


def test_an_unknown_option_is_warned_of(peppercorn):
    enumerator = peppercorn.Enumerator(peppercorn.input.read_pil(EXCHANGE)[0].values())
    with pytest.warns(PepperdbWarning, match="'kslow' is unknown.*Did you mean 'k_slow'"):
        enumerator.kslow = 1
    enumerator.max_complex_count = 4
    with pytest.raises(peppercorn.PolymerizationError):
        enumerator.enumerate()


@pytest.mark.parametrize(
    ("names", "structure", "words"),
    [
        ("a a", "()", "may pair only complements"),
        ("a a*", ".", "a character for each item"),
        ("a + a", ".+.", "not connected"),
        ("a a*", "((", "never closed"),
        ("a a*", "[]", "cannot hold"),
    ],
)
def test_a_malformed_complex_is_refused(peppercorn, names, structure, words):
    objects = peppercorn.objects
    sequence = [x if x == "+" else objects.PepperDomain(x, length=5) for x in names.split()]
    with pytest.raises(peppercorn.PeppercornUsageError, match=words):
        objects.PepperComplex(sequence, list(structure), name="X")


def test_a_mistake_in_pil_is_a_pil_format_error(peppercorn):
    for function in (peppercorn.input.read_pil, peppercorn.enumerate_pil):
        with pytest.raises(peppercorn.input.PilFormatError, match="<text>:1: "):
            function("A = b c")


def test_the_work_goes_into_the_library_and_is_reused(peppercorn, tmp_path, monkeypatch):
    monkeypatch.setenv("PEPPERDB", str(tmp_path / "lab.db"))
    compat.enumerate_pil(EXCHANGE)
    assert not list(tmp_path.iterdir())
    result, text = peppercorn.enumerate_pil(EXCHANGE)
    assert peppercorn.enumerate_pil(EXCHANGE)[1] == text
    peppercorn.Enumerator(result.initial_complexes).enumerate()
    with pepperdb.Library(tmp_path / "lab.db") as library:
        runs = [run for project in library.projects() for run in project.log()]
        assert sorted(run.expanded for run in runs) == [0, 0, len(result.complexes)]
        assert not library.check()
