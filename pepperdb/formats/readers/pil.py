"""The statements of PIL, in all its dialects, and of the legacy `.enum` form."""

import re
from collections import deque
from collections.abc import Callable

from pepperdb.chemistry.kernel import NAME, complement
from pepperdb.chemistry.model import MOVE_TYPES
from pepperdb.chemistry.system import UNTYPED
from pepperdb.errors import did_you_mean
from pepperdb.formats.readers.bounds import MAX_PIL_CHARACTERS
from pepperdb.formats.readers.declarations import (
    CompositeLine,
    Declarations,
    EqualLine,
    KernelLine,
    PassedOver,
    ReactionLine,
    StructureLine,
)
from pepperdb.formats.readers.kernel import tokenize
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, check_size, quoted, statements
from pepperdb.formats.readers.pil_values import read_amount, read_domain, read_length, read_rate
from pepperdb.formats.readers.source import InputText

_FIRST_WORD = re.compile(rf"\s*({NAME})(\s*=)?")
_HEADING = re.compile(rf"\s*(?:\[[^\]]*\]\s*)?({NAME})?\^?(\*)?\^?\s*([=:])?")
_NAME = re.compile(NAME)


def read_pil(source: InputText, found: Declarations, mistakes: Mistakes) -> None:
    """Add the declarations of a PIL text to `found`."""
    if len(source.text) > MAX_PIL_CHARACTERS:
        check_size(source.name, re.sub(r"(?:#.*+\s*+)++", "", source.text), MAX_PIL_CHARACTERS)
    _Reader(source, found).read(mistakes)


def reaction_type(written: str) -> str:
    """Return the type of a given reaction, in the spelling of enumerated ones if it is one."""
    usual = written.lower().replace("_", "-")
    if usual in ("given", "k", "rate"):
        return UNTYPED
    return usual if usual in MOVE_TYPES else written


class _Reader:
    def __init__(self, source: InputText, found: Declarations) -> None:
        self._rest = statements(source)
        self._ahead: deque[Line] = deque()
        self._found = found
        self._name = ""
        self._statements: dict[str, Callable[[Line, int], None]] = {
            "length": self._domain,
            "domain": self._domain,
            "sequence": self._domain,
            "strand": self._composite,
            "sup-sequence": self._composite,
            "structure": self._structure,
            "complex": self._complex,
            "reaction": self._reaction,
            "kinetic": self._reaction,
            "equal": self._equal,
            "macrostate": self._macrostate,
            "state": self._macrostate,
            "noninteracting": lambda line, start: None,
        }

    def read(self, mistakes: Mistakes) -> None:
        while self._peek():
            self._name = ""
            try:
                self._statement(self._ahead.popleft())
            except Mistake as mistake:
                self._found.broken.add(self._name)
                mistakes.add(mistake)

    def _peek(self) -> Line | None:
        if not self._ahead and (line := next(self._rest, None)):
            self._ahead.append(line)
        return self._ahead[0] if self._ahead else None

    def _statement(self, line: Line) -> None:
        match = _FIRST_WORD.match(line.text)
        if match and match[2]:
            self._name = match[1]
            self._kernel(line, match.end())
        elif match and (statement := self._statements.get(match[1].lower())):
            statement(line, match.end())
        else:
            words = line.text.split(None, 2)
            # A misspelt keyword should not make every use of its name a mistake as well.
            self._found.broken.update(_NAME.findall(" ".join(words[:2])[:200]))
            hint = did_you_mean(words[0][:40], self._statements) or (
                " Expected a declaration such as 'length a = 6' or 'Name = a b( + )', "
                "or '#' before a comment."
            )
            raise line.mistake(f"Unknown statement {quoted(words[0])}.{hint}", words[0])

    def _heading(self, line: Line, start: int, *, star: bool = False) -> tuple[bool, int]:
        """Read `name =`. Return whether the name is starred, and where the rest begins."""
        match = _HEADING.match(line.text, start)
        assert match
        if not match[1]:
            raise line.mistake(f"Expected a name after {line.text[:start].strip()!r}.", start=start)
        self._name = match[1]
        if match[2] and not star:
            raise line.mistake("The name of a complex cannot hold '*'.", "*", match.end(1))
        if not match[3]:
            raise line.mistake(
                f"Expected '=' or ':' after {quoted(match[1])}. "
                "Names hold letters, digits, '_', '-' and '.'.",
                start=match.end(),
            )
        return bool(match[2]), match.end()

    def _domain(self, line: Line, start: int) -> None:
        starred, start = self._heading(line, start, star=True)
        length_first = line.text.lstrip()[:6].lower() == "length"
        name = self._name + "*" * starred
        self._found.domains.append(read_domain(line, start, name, length_first))

    def _composite(self, line: Line, start: int) -> None:
        strand = line.text[:start].strip().lower() == "strand"
        starred, start = self._heading(line, start, star=True)
        stop = _find(line, ":", start)
        parts = _domain_names(line, start, stop, self._name)
        stated = line.text[stop + 1 :].strip()
        length = read_length(line, stated, stop) if stop < len(line.text) else 0
        if starred:
            parts = [complement(part) for part in reversed(parts)]
        self._found.composites.append(CompositeLine(line, start, self._name, parts, strand, length))

    def _equal(self, line: Line, start: int) -> None:
        names = _domain_names(line, start, len(line.text), "'equal'")
        self._found.equals.append(EqualLine(line, names))

    def _kernel(self, line: Line, start: int) -> None:
        stop = _find(line, "@", start)
        tokens = tokenize(line, start, stop, f"Complex {self._name}")
        amount = read_amount(line, stop)
        self._found.complexes.append(KernelLine(line, start, self._name, tokens, amount))

    def _structure(self, line: Line, start: int) -> None:
        _, start = self._heading(line, start)
        colon = _find(line, ":", start)
        if colon == len(line.text):
            message = f"Expected ':' and the structure of {self._name}, as in 's1 + s2 : .(+.)'."
            raise line.mistake(message, start=colon)
        self._from_strands(line, start, colon, line, colon + 1)

    def _complex(self, line: Line, keyword_end: int) -> None:
        _, start = self._heading(line, keyword_end)
        if ":" in line.text[start:]:
            return self._structure(line, keyword_end)
        if start == len(line.text):
            strands = self._peek()
            if strands is None or "=" in strands.text or ":" in strands.text:
                message = f"Expected the strands of {self._name} on the next line."
                raise line.mistake(message, start=start)
            line, start = self._ahead.popleft(), 0
        marks = self._peek()
        if marks and "=" not in marks.text and marks.text.lstrip()[0] in ".()+":
            return self._from_strands(line, start, len(line.text), self._ahead.popleft(), 0)
        if start == 0:
            message = f"Expected the structure of {self._name}, such as '.(+.)', on the next line."
            raise line.mistake(message, start=len(line.text))
        return self._kernel(line, start)

    def _from_strands(self, line: Line, start: int, stop: int, below: Line, first: int) -> None:
        strands = line.text[start:stop].replace("+", " ").split()
        if not strands:
            raise line.mistake(f"Expected the strands of {self._name}.", start=start)
        last = _find(below, "@", first)
        marks = "".join(below.text[first:last].split())
        if odd := marks.lstrip(".()+")[:1]:
            message = f"The structure of {self._name} may hold '.', '(', ')' and '+', not {odd!r}."
            if odd in "[]{}<>":
                message += " Pseudoknots are outside the model."
            raise below.mistake(message, odd, first)
        amount = read_amount(below, last)
        runs, tagged = marks.split("+"), "[" in line.text[:start]
        self._found.complexes.append(
            StructureLine(line, start, self._name, strands, below, first, runs, amount, tagged)
        )

    def _macrostate(self, line: Line, start: int) -> None:
        _, start = self._heading(line, start)
        self._name = ""
        if not (line.text[start:].lstrip().startswith(("[", "{")) and line.text[-1] in "]}"):
            raise line.mistake("Expected the members in brackets, as in '[A, B]'.", start=start)

    def _reaction(self, line: Line, start: int) -> None:
        text = line.text
        opening = closing = start
        if text[start:].lstrip().startswith("["):
            opening, closing = text.index("[") + 1, _find(line, "]", start)
            if closing == len(text):
                raise line.mistake("This '[' is never closed.", "[")
            start = closing + 1
        reactants, products = _sides(line, start)
        label, equals, _ = text[opening:closing].replace(":", "=").partition("=")
        kind = label.strip() if equals else "given"
        has_rate = equals or re.search(r"(?<![\w-])[-+.]?[0-9]|/", label)
        # The sequence compilers write their design targets with 'kinetic', and with bounds if any.
        bounds = "<" in text[opening:closing] or ">" in text[opening:closing]
        if bounds or (not has_rate and text.lstrip()[0] in "kK"):
            return self._found.passed_over.append(PassedOver(line, "target"))
        if kind.lower() == "condensed" or not has_rate:
            reason = "condensed" if has_rate else "no rate"
            return self._found.passed_over.append(PassedOver(line, reason))
        if not _NAME.fullmatch(kind):
            raise line.mistake("Expected a type such as 'bind21' before '='.", start=opening)
        if len(reactants) > 2:
            message = f"A reaction has one or two reactants, not {len(reactants)}."
            raise line.mistake(message, start=start)
        kind = reaction_type(kind)
        rate = read_rate(
            line, opening + len(label) + 1 if equals else opening, closing, len(reactants)
        )
        self._found.reactions.append(ReactionLine(line, start, kind, reactants, products, rate))


def _find(line: Line, mark: str, start: int) -> int:
    at = line.text.find(mark, start)
    return len(line.text) if at < 0 else at


def _domain_names(line: Line, start: int, stop: int, subject: str) -> list[str]:
    for mark in "()+":
        if mark in line.text[start:stop]:
            raise line.mistake(f"Expected only domains in {subject}, not {mark!r}.", mark, start)
    if not line.text[start:stop].strip():
        raise line.mistake(f"Expected the domains of {subject}.", start=start)
    return tokenize(line, start, stop, subject)


def _sides(line: Line, start: int) -> tuple[list[str], list[str]]:
    left, arrow, right = line.text[start:].partition("->")
    if not arrow or left.endswith("<"):
        hint = " Write each direction as a reaction of its own." if "<" in left else ""
        raise line.mistake(f"Expected a reaction such as 'A + B -> C'.{hint}", start=start)
    if left.endswith(" -"):  # a long arrow, -->
        left = left[:-1]
    reactants, products = ([name.strip() for name in side.split("+")] for side in (left, right))
    for name in reactants + products:
        if not _NAME.fullmatch(name):
            found = f", not {quoted(name)}" if name else " on each side of every '+' and '->'"
            hint = " Write two copies as 'A + A'." if name[:1].isdigit() else ""
            raise line.mistake(f"Expected the name of a complex{found}.{hint}", name, start)
    return reactants, products
