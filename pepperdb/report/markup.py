"""The ways in which text and data enter a page, each of which keeps them from being markup."""

import json
from base64 import b64encode
from collections.abc import Iterable, Mapping
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from pepperdb.errors import as_flags

_SCRIPTS = (
    *("common", "layers", "viewport", "graph", "network", "panel"),
    *("pathways", "table", "chart", "project", "library", "main"),
)
_LONGEST_TEXT = 2000


def document(title: str, body: str) -> bytes:
    """Return a whole page around a body that is already markup."""
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS)])
    page = filled(
        "page.html",
        title=escape(title),
        style=_asset("report.css"),
        body=body,
        script=script,
        # The page's policy lets this one script run, and lets nothing be fetched.
        digest=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return page.encode(errors="replace")


def filled(template: str, **markup: str) -> str:
    """Return one of the HTML files in `assets`, with markup in the place of each $name."""
    return Template(_asset(template)).substitute(markup)


def embedded(data: object) -> str:
    """Return JSON with no "<" in it, so that no name can end its element or open a comment."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def definitions(facts: Mapping[str, str]) -> str:
    """Return the items of a definition list."""
    return "".join(f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in facts.items())


def messages(warnings: Iterable[str], notes: Iterable[str]) -> str:
    """Return the items of the list at the head of a page, with flags in place of parameters."""
    kinds = [*(("warning", text) for text in warnings), *(("note", text) for text in notes)]
    return "".join(
        f'<li class="{kind}"><b>{kind.title()}</b> {escape(as_flags(text))}</li>'
        for kind, text in kinds
    )


def shortened(text: str) -> str:
    """Return a kernel string or a sequence, or the start of one that nobody would read through."""
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _asset(name: str) -> str:
    return files("pepperdb.report").joinpath("assets", name).read_text(encoding="utf-8")
