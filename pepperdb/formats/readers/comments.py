"""The comments of Mathematica and Visual DSD: `(* *)`, which nest, and those that end a line."""

import re
from collections.abc import Iterator

from pepperdb.formats.readers.lines import mistake_at
from pepperdb.formats.readers.source import InputText

_BRACKETS = re.compile(r"\(\*|\*\)")
_FILLED = re.compile(r"\S")
_TO_BLANKS = bytes(code if code == ord("\n") else ord(" ") for code in range(256))


def without_comments(source: InputText, line_mark: str) -> str:
    """Return the text with blanks in place of its comments, so that no position changes."""
    text = source.text
    pieces = []
    end = 0
    for start, stop in _comments(text, line_mark):
        if stop is None:
            raise mistake_at(source, start, "This comment is never closed with '*)'.", 2)
        blanks = text[start:stop].encode("ascii", "replace").translate(_TO_BLANKS)
        pieces.append(text[end:start] + blanks.decode())
        end = stop
    return "".join([*pieces, text[end:]])


def first_statement(text: str) -> int:
    """Return where a text begins after its opening comments, in whatever language."""
    end = 0
    for start, stop in _comments(text, "#|//"):
        if stop is None or _FILLED.search(text, end, start):
            break
        end = stop
    first = _FILLED.search(text, end)
    return first.start() if first else len(text)


def _comments(text: str, line_mark: str) -> Iterator[tuple[int, int | None]]:
    """Yield the start and stop of each run of comments. One that is never closed has no stop."""
    # Comments that hold no other are matched in runs, so that millions of them cost little.
    flat = r"\(\*(?:[^*(]++|\*(?!\))|\((?!\*))*+\*\)"
    opening = re.compile(rf'(?:(?:(?:{line_mark})[^\n]*+|{flat})\s*+)++|(\(\*)|("[^"\n]*+")')
    at = 0
    while match := opening.search(text, at):
        at = match.end()
        if match[1]:
            depth = 1
            for bracket in _BRACKETS.finditer(text, at):
                depth += 1 if bracket[0] == "(*" else -1
                if not depth:
                    at = bracket.end()
                    break
            else:
                yield match.start(), None
                return
        if not match[2]:
            yield match.start(), at
