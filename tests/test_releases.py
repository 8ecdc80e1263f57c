"""The first promise: a program that was written against a release keeps working."""

import dataclasses
import inspect
import json
import pkgutil
import shlex

import click
import pytest
from support import EXAMPLES, ROOT

from pepperdb.cli.main import main


def promised(kind):
    lines = [
        line.partition(" ")[2]
        for path in sorted((ROOT / "tests" / "frozen").glob("interface-*.txt"))
        for line in path.read_text().splitlines()
        if line.startswith(f"{kind} ")
    ]
    assert lines
    return pytest.mark.parametrize("line", lines, ids=lambda line: line.split(" |")[0][:40])


@promised("has")
def test_names(line):
    path, *names = line.split()
    owner = pkgutil.resolve_name(path)
    fields = [f.name for f in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    assert [name for name in names if name not in fields and not hasattr(owner, name)] == []


@promised("call")
def test_parameters(line):
    path, *words = line.split()
    parameters = dict(inspect.signature(pkgutil.resolve_name(path)).parameters)
    parameters.pop("self", None)
    in_order = [word for word in words if not word.endswith("=") and not word.startswith("**")]
    now = [
        "*" * (p.kind is p.VAR_POSITIONAL) + p.name
        for p in parameters.values()
        if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)
    ]
    assert now[: len(in_order)] == in_order
    old = {word.strip("*=") for word in words}
    assert old <= parameters.keys()
    assert [p for p in parameters.values() if p.name not in old and p.default is p.empty] == []


@promised("command")
def test_commands_and_flags(line):
    name, *flags = line.split()
    command = main.get_command(click.Context(main), name)
    assert set(flags) <= {flag for p in command.params for flag in p.opts + p.secondary_opts}


@promised("json")
def test_json_keys(line, run):
    def keys(value, prefix=""):
        if isinstance(value, list):
            return {key for item in value for key in keys(item, prefix)}
        items = value.items() if isinstance(value, dict) else ()
        return {key for name, v in items for key in (prefix + name, *keys(v, f"{prefix}{name}."))}

    command, expected = line.split(" |")
    run("enumerate", EXAMPLES / "catalyst.pil", EXAMPLES / "seesaw.pil")
    assert set(expected.split()) <= keys(json.loads(run(*shlex.split(command)).stdout))
