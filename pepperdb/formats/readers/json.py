"""JSON and ENJS input. Its domains, strands and initial complexes make the system."""

import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from types import NoneType
from typing import Any

from pepperdb.chemistry.kernel import NAME
from pepperdb.chemistry.model import Model
from pepperdb.errors import InputError
from pepperdb.formats.readers.bounds import MAX_JSON_ENTRIES, MAX_JSON_NESTING, MAX_PIL_CHARACTERS
from pepperdb.formats.readers.declarations import (
    Amount,
    CompositeLine,
    Declarations,
    KernelLine,
    Origin,
    PassedOver,
    ReactionLine,
    StructureLine,
)
from pepperdb.formats.readers.kernel import tokenize
from pepperdb.formats.readers.lines import (
    Line,
    Mistake,
    Mistakes,
    check_size,
    mistake_at,
    plain,
    quoted,
)
from pepperdb.formats.readers.pil import reaction_type
from pepperdb.formats.readers.pil_values import read_domain
from pepperdb.formats.readers.source import InputText

_Entry = dict[str, Any]


def read_json(source: InputText, found: Declarations, mistakes: Mistakes) -> None:
    """Add the declarations of a JSON text to `found`. Mistakes are placed by key and index."""
    with mistakes:
        data = _parse(source)
        whole = Line(source.name, 0, "")
        if not isinstance(data, dict) or "initial_complexes" not in data:
            raise whole.mistake("Expected the keys 'domains', 'strands' and 'initial_complexes'.")
        # A model that this release does not know tells nothing.
        with suppress(InputError, KeyError, TypeError, ValueError, OverflowError):
            found.origins.append(Origin(whole, Model(**data["model"])))
        readers: dict[str, Callable[[Line, _Entry, Declarations], None]] = {
            "domains": _domain,
            "strands": _strand,
            "initial_complexes": _complex,
            "named_complexes": lambda at, entry, into: _complex(at, entry, into, initial=False),
            "given_reactions": _reaction,
        }
        for key, read in readers.items():
            entries = data.get(key, [])
            if not isinstance(entries, list):
                raise whole.mistake(f"Expected a list under {key!r}.")
            if len(entries) > MAX_JSON_ENTRIES:
                raise whole.mistake(f"{key!r} has over {MAX_JSON_ENTRIES:,} entries, the limit.")
            if len(source.text) > MAX_PIL_CHARACTERS:
                check_size(f"{source.name}: {key}", json.dumps(entries), MAX_PIL_CHARACTERS)
            for index, entry in enumerate(entries):
                place = Line(f"{source.name}: {key}[{index}]", 0, "")
                if not isinstance(entry, dict):
                    mistakes.add(place.mistake("Expected an object with a 'name'."))
                    continue
                try:
                    read(place, entry, found)
                except Mistake as mistake:
                    if isinstance(entry.get("name"), str):
                        found.broken.add(plain(entry["name"]).removesuffix("*"))
                    mistakes.add(mistake)


def _parse(source: InputText) -> Any:
    text = source.text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    whole = Line(source.name, 0, "")
    if _too_deep(text):
        raise whole.mistake(f"The JSON is nested too deeply: the limit is {MAX_JSON_NESTING}.")
    try:
        return json.loads(text.replace("\u00a0", " "))
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON: {error.msg}."
        raise mistake_at(InputText(source.name, text), error.pos, message) from None
    except ValueError:
        raise whole.mistake("The JSON holds a number that is too long.") from None


def _too_deep(text: str) -> bool:
    """Python's parser recurses in C, and crashes the process if the recursion limit is raised."""
    unescaped = text.replace("\\\\", "").replace('\\"', "").encode(errors="replace")
    marks = unescaped.translate(None, bytes(set(range(256)) - set(b'[]{}"'))).replace(b'""', b"")
    brackets = re.sub(b'"[^"]*+"?', b"", marks)
    # As signed bytes, these are 1 for a bracket that opens and -1 for one that closes.
    steps = memoryview(brackets.translate(bytes.maketrans(b"[{]}", b"\1\1\xff\xff"))).cast("b")
    return max(accumulate(steps), default=0) > MAX_JSON_NESTING


def _name(place: Line, value: object, star: bool = False) -> str:
    text = plain(str(value)) if type(value) in (str, int) else ""
    if not re.fullmatch(NAME + r"\*?" * star, text):
        found = quoted(text) if text else "nothing" if value in (None, "") else type(value).__name__
        raise place.mistake(f"Expected a name of letters, digits, '_', '-' and '.', not {found}.")
    return text


def _names(place: Line, entry: _Entry, key: str, star: bool = False) -> list[str]:
    values = entry.get(key)
    if not (isinstance(values, list) and values):
        raise place.mistake(f"Expected a list of names under {key!r}.")
    return [_name(place, value, star) for value in values]


def _number(place: Line, entry: _Entry, key: str) -> float | None:
    value = entry.get(key)
    if value is None:
        return None
    if type(value) not in (int, float) or not 0 <= value < 1e200:
        raise place.mistake(f"Expected a finite number of at least 0 under {key!r}.")
    return math.fabs(value)


def _domain(place: Line, entry: _Entry, found: Declarations) -> None:
    name = _name(place, entry.get("name"), star=True)
    length, sequence = entry.get("length"), entry.get("sequence")
    if type(length) not in (int, float, str, NoneType) or type(sequence) not in (str, NoneType):
        raise place.mistake(f"Expected a number and a text as the length and sequence of {name}.")
    if entry.get("is_complement") is True:
        name = name.removesuffix("*") + "*"
    text = " ".join(str(value) for value in (length, sequence) if value is not None)
    domain = read_domain(place._replace(text=text), 0, name, length not in (None, ""))
    found.domains.append(domain._replace(line=place, words=()))


def _strand(place: Line, entry: _Entry, found: Declarations) -> None:
    name, parts = _name(place, entry.get("name")), _names(place, entry, "domains", star=True)
    found.composites.append(CompositeLine(place, 0, name, parts, strand=True))


def _complex(place: Line, entry: _Entry, found: Declarations, initial: bool = True) -> None:
    name = _name(place, entry.get("name"))
    concentration = _number(place, entry, "concentration") if initial else 0.0
    amount = Amount(concentration, entry.get("constant") is True and concentration is not None)
    kernel, marks = entry.get("kernel"), entry.get("dot-paren")
    # Each way of giving the structure is a declaration, so those that disagree are caught.
    if isinstance(kernel, str):
        line = place._replace(text=" ".join(plain(kernel).split()))
        tokens = tokenize(line, 0, len(line.text), f"Complex {name}")
        found.complexes.append(KernelLine(line, 0, name, tokens, amount))
        if "strands" not in entry:
            return
    strands = _names(place, entry, "strands")
    if entry.get("structure") is not None:
        marks = _marks(place, name, entry["structure"])
    elif marks is None:
        marks = entry.get("dot-paren-full")
    if not isinstance(marks, str) or marks.strip(".()+ "):
        raise place.mistake(f"Expected a 'structure' or a 'dot-paren' of '.()+' for {name}.")
    line = place._replace(text=marks)
    runs = marks.replace(" ", "").split("+")
    found.complexes.append(StructureLine(place, 0, name, strands, line, 0, runs, amount))


def _marks(place: Line, name: str, structure: Any) -> str:
    """Turn a table of partners into dots and brackets."""
    if not (isinstance(structure, list) and all(isinstance(row, list) for row in structure)):
        raise place.mistake(f"Expected a list for each strand in the structure of {name}.")
    marks = []
    openers: list[tuple[list[int], list[int]]] = []
    for strand, row in enumerate(structure):
        for domain, partner in enumerate(row):
            here = [strand, domain]
            if partner is None:
                marks.append(".")
            elif not (isinstance(partner, list) and len(partner) == 2 and _are_numbers(partner)):
                expected = "Expected null, or two numbers as [strand, domain],"
                raise place.mistake(f"{expected} at {here} of {name}.")
            elif partner > here:
                openers.append((here, partner))
                marks.append("(")
            elif openers and openers.pop() == (partner, here):
                marks.append(")")
            else:
                message = f"Complex {name} pairs {here} with {partner}"
                raise place.mistake(f"{message}, but pairs must be mutual and must not cross.")
        marks.append("+")
    return "".join(marks[:-1])


def _are_numbers(values: list[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def _reaction(place: Line, entry: _Entry, found: Declarations) -> None:
    kind = reaction_type(_name(place, entry.get("name", "given")))
    reactants, products = (_names(place, entry, key) for key in ("reactants", "products"))
    rate = _number(place, entry, "rate")
    if not rate or len(reactants) > 2:
        raise place.mistake("A given reaction has one or two reactants, and a 'rate' above 0.")
    if kind.lower() == "condensed":
        found.passed_over.append(PassedOver(place, "condensed"))
    else:
        found.reactions.append(ReactionLine(place, 0, kind, reactants, products, rate))
