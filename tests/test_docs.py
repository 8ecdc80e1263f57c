"""Runs the examples of the README and of each page of docs/, in order, in a fresh folder."""

import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT

import pepperdb

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def tidy(text):
    return "\n".join(line.rstrip() for line in text.strip().splitlines())


def matches(shown, printed):
    """In what a page shows, `...` stands for any text, and on a line of its own for any lines."""
    pieces = re.split(r"\n?^\.\.\.$\n?|\.\.\.", tidy(shown), flags=re.MULTILINE)
    return re.fullmatch(".*".join(map(re.escape, pieces)), tidy(printed), re.DOTALL) is not None


def run_console(block):
    for command, shown in COMMAND.findall(block):
        done = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, f"$ {command}\n{done.stdout}"
        assert not shown.strip() or matches(shown, done.stdout), f"$ {command}\n{done.stdout}"


def runnable(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in blocks if block[0] in ("console", "python", "pil", "ssw", "sql")]


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.stem)
def test_examples_run_as_shown(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    namespace = {"__name__": "docs"}
    for language, block in runnable(page):
        if language == "console":
            run_console(block)
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        elif language in ("pil", "ssw"):
            with pepperdb.Library() as library:
                assert library.enumerate(text=block).status().condensed_reactions
        elif language == "sql":
            with closing(sqlite3.connect("pepper.db")) as connection:
                assert connection.execute(block).fetchall(), block


def test_links_lead_somewhere_and_the_readme_has_one_to_each_page():
    links = [
        (page, (page.parent / path).resolve() if path else page, anchor)
        for page in PAGES
        for path, anchor in LINK.findall(page.read_text(encoding="utf-8"))
    ]
    assert {target for page, target, _ in links if page == PAGES[0]} >= set(PAGES[1:])
    assert [link for link in links if not link[1].exists()] == []
    assert [link for link in links if link[2] and link[2] not in anchors(link[1])] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_a_transcript_must_match():
    assert matches("a\n...\nd in ... s", "a\nb\nc\nd in 0.1 s")
    assert not matches("a\n...\nd", "a\nb\nc")
    assert not matches("a", "a\nb")
