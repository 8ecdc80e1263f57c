"""Formal CRNs, such as `A + B -> 2 C; C <=> D`, whose species have no structure."""

import os
import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from pepperdb.errors import InputError
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, plain, quoted, statements
from pepperdb.formats.readers.source import InputText, load
from pepperdb.units import NUMBER

_MAX_COPIES: Final = 100
_ARROW: Final = re.compile(r"<=>|<->|->")
_NAME: Final = r"[^\W\d][\w.-]*"
_TERM: Final = re.compile(rf"\s*(?:([0-9]+)\s*\*?\s*)?({_NAME})?\s*")
_AMOUNT: Final = re.compile(rf"\s*({_NAME})\s*@\s*(?:initial|constant|i|c)\s*{NUMBER}\s*\w*\s*")
_RATE: Final = rf"\s*(?:\w+\s*=\s*)?{NUMBER}\s*(?:/\s*\w+\s*)*"
_RATES: Final = re.compile(rf"\[{_RATE}(?:,{_RATE})?\]\s*")
# What tells reactions from the name of a missing file.
_SPELLED: Final = re.compile(r"[<>=+;\n]|^\s*$")
_NUSKELL_HEADING: Final = re.compile(r"#\s*- Input CRN:")

Side = tuple[str, ...]


class FormalCrn(NamedTuple):
    """Species, and one-way reactions between sorted sides, in the order of the input."""

    species: tuple[str, ...]
    reactions: tuple[tuple[Side, Side], ...]


def load_formal(given: str | os.PathLike[str]) -> FormalCrn:
    """Read a file, or else the reactions that `given` itself spells."""
    if isinstance(given, str) and not os.path.exists(given) and _SPELLED.search(plain(given)):
        return read_formal(InputText("<formal>", given))
    return read_formal(load(given))


def read_formal(source: InputText) -> FormalCrn:
    """Read reactions parted by `;` or by lines. Rates and amounts are allowed, and ignored."""
    mistakes = Mistakes([source])
    species: dict[str, None] = {}
    reactions: dict[tuple[Side, Side], None] = {}
    for line in list(_nuskell_heading(source)) or statements(source):
        for part in re.finditer(r"[^;\s][^;]*", line.text):
            if amount := _AMOUNT.fullmatch(part[0]):
                species[amount[1]] = None
                continue
            with mistakes:
                for left, right in _reactions(line, part.start(), part.end()):
                    species |= dict.fromkeys(left + right)
                    if left == right:
                        mistakes.warn(line, f"{quoted(part[0])} changes nothing, and is left out.")
                    else:
                        reactions[left, right] = None
    mistakes.report()
    if not reactions:
        raise InputError(f"{source.name} has no reactions. Write them as in 'A + B -> C; C -> A'.")
    return FormalCrn(tuple(species), tuple(reactions))


def _nuskell_heading(source: InputText) -> Iterator[Line]:
    """Yield the CRN that Nuskell quotes in the opening comment of a system that it compiled."""
    inside = False
    for number, text in enumerate(source.text.splitlines(), 1):
        if inside and not (text.startswith("#") and _ARROW.search(text)):
            return
        if inside:
            yield Line(source.name, number, " " + text[1:].rstrip())
        inside = inside or bool(_NUSKELL_HEADING.match(text))


def _reactions(line: Line, start: int, stop: int) -> list[tuple[Side, Side]]:
    text = line.text
    if (bracket := text.find("[", start, stop)) >= 0:
        if not _RATES.fullmatch(text, bracket, stop):
            message = "Expected a rate such as '[k = 1]' or '[kf = 1, kr = 2]', after the products."
            raise Mistake(line, message, bracket, stop - bracket)
        stop = bracket
    arrows = list(_ARROW.finditer(text, start, stop))
    if not arrows:
        message = "Expected a reaction with '->' or '<=>', as in 'A + B -> C'."
        raise Mistake(line, message, start, stop - start)
    if len(arrows) > 1:
        message = "A reaction has one arrow. Part reactions with ';'."
        raise Mistake(line, message, arrows[1].start(), len(arrows[1][0]))
    [arrow] = arrows
    left, right = _side(line, start, arrow.start()), _side(line, arrow.end(), stop)
    if not left + right:
        raise Mistake(line, "Expected a species on one side at least.", arrow.start(), 2)
    return [(left, right)] if arrow[0] == "->" else [(left, right), (right, left)]


def _side(line: Line, at: int, stop: int) -> Side:
    if line.text[at:stop].strip() in ("", "0", "∅"):
        return ()
    names: list[str] = []
    while True:
        term = _TERM.match(line.text, at, stop)
        assert term, "Each part of the pattern is optional."
        digits, name = term.groups()
        at = term.end()
        if not name:
            message = "Expected a species, whose name starts with a letter."
            raise Mistake(line, message, min(at, len(line.text) - 1))
        if digits and (len(digits) > 3 or not 1 <= int(digits) <= _MAX_COPIES):
            message = f"A count is from 1 to {_MAX_COPIES}."
            raise Mistake(line, message, term.start(1), len(digits))
        names += [name] * int(digits or 1)
        if at == stop:
            return tuple(sorted(names))
        if line.text[at] != "+":
            raise Mistake(line, f"Expected '+' or the end of the side after {quoted(name)}.", at)
        at += 1
