"""The public methods: their docstrings, their examples, and the types that they return."""

import ast
import doctest
import inspect
import re
import shutil

import pytest
from support import EXAMPLES

import pepperdb

METHODS = {
    f"{owner.__name__}.{name}": method
    for owner in (pepperdb.Library, pepperdb.Project)
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if not name.startswith("_")
}
each_method = pytest.mark.parametrize("name", METHODS)
# Types of Python's own and of other libraries.
FOREIGN = {"DiGraph", "Iterator", "Mapping", "None", "Path", "Self", "Sequence"}


@each_method
def test_a_method_explains_each_parameter(name):
    text = inspect.getdoc(METHODS[name])
    parameters = list(inspect.signature(METHODS[name]).parameters)[1:]
    explained = re.findall(r"\w+", text.partition("Parameters\n---")[2].partition("Examples\n")[0])
    assert [parameter for parameter in parameters if parameter not in explained] == []


@each_method
@pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
def test_the_example_of_a_method_runs(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    with pepperdb.Library("lab.db") as library:
        project = library.enumerate("examples/catalyst.pil")
        names = {"pepperdb": pepperdb, "library": library, "project": project}
        text = inspect.getdoc(METHODS[name])
        test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert (failed, attempted > 0) == (0, True)


@each_method
def test_what_a_method_returns_is_exported(name):
    annotation = METHODS[name].__annotations__["return"]
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    returned = set(re.findall(r"\b[A-Z]\w*", text))
    assert returned - FOREIGN <= set(pepperdb.__all__)


def test_type_checkers_see_the_names_that_are_imported_on_first_use():
    tree = ast.parse(inspect.getsource(pepperdb))
    homes = {
        alias.name: node.module
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("pepperdb")
        for alias in node.names
    }
    for name in set(pepperdb.__all__) - {"errors"}:
        assert getattr(pepperdb, name).__module__ == homes[name]


def test_an_error_names_the_parameter_and_the_command_line_the_flag(run):
    with pytest.raises(pepperdb.InputError, match="`k_slow` is") as caught:
        pepperdb.Model(k_slow=-1)
    assert caught.value.parameter == "k_slow"
    assert "--k-slow is" in run("enumerate", EXAMPLES / "duplex.pil", "--k-slow", -1).stderr
    refused = run("enumerate", EXAMPLES / "duplex.pil", "--tolerance", 0.1)
    assert "--tolerance is for a guided run: give --for too" in refused.stderr


def test_backticks_in_a_users_file_stay_as_they_are(run):
    assert "`odd`" in run("enumerate", "-", input="length a = 5\nA = a `odd`\n").stderr
