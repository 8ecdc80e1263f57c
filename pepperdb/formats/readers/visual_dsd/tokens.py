"""The words and signs of a program, and a cursor that moves through them."""

import re
from collections.abc import Iterator, Sequence
from typing import Final

from pepperdb.formats.readers.bounds import MAX_NESTING, MAX_PROGRAM_CHARACTERS
from pepperdb.formats.readers.comments import without_comments
from pepperdb.formats.readers.lines import Line, Mistake, check_size, line_at, mistake_at, quoted
from pepperdb.formats.readers.source import InputText

DECLARING: Final = frozenset(("directive", "def", "dom", "new"))
KEYWORDS: Final = DECLARING | {"constant", "of", "with"}
OPENS_SPECIES: Final = frozenset("<{[")
END: Final = ""

_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_TOKEN = re.compile(rf"""\s*+("[^"\n]*+"|{_NUMBER}(?![\w'])|\w[\w']*+|<->|->|::|\*\*|\S|\Z)""")
is_number = re.compile(_NUMBER).fullmatch
_is_word = re.compile(r"\w[\w']*").fullmatch


def is_name(token: str) -> bool:
    """Tell whether a token can name something. A domain's name may be a number."""
    return token not in KEYWORDS and _is_word(token) is not None


class Tokens:
    """Tokens are known by their index, and the last is `END`. `at` is the next one to read."""

    def __init__(self, source: InputText) -> None:
        text = without_comments(source, "//")
        check_size(source.name, text, MAX_PROGRAM_CHARACTERS)
        self.source = source
        self.texts: list[str] = []
        self.line_numbers: list[int] = []
        self.at = 0
        self._starts: list[int] = []
        self._lines: dict[int, Line] = {}
        number = 1
        for match in _TOKEN.finditer(text.rstrip()):
            number += text.count("\n", match.start(), match.start(1))
            self.texts.append(match[1])
            self.line_numbers.append(number)
            self._starts.append(match.start(1))

    def peek(self, ahead: int = 0) -> str:
        """Return a coming token."""
        at = self.at + ahead
        return self.texts[at] if at < len(self.texts) else END

    def take(self) -> str:
        """Return the next token and move past it, unless it is the end."""
        token = self.texts[self.at]
        self.at += token != END
        return token

    def accept(self, token: str) -> bool:
        """Move past the next token if it is this one."""
        found = self.texts[self.at] == token
        self.at += found
        return found

    def expect(self, token: str, what: str = "") -> None:
        """Move past the next token, which must be this one."""
        if not self.accept(token):
            raise self.expected(what or repr(token))

    def name(self, what: str) -> str:
        """Take a name."""
        if not is_name(self.peek()):
            raise self.expected(what)
        return self.take()

    def record(self, keys: Sequence[str]) -> Iterator[str]:
        """Yield each key of `{key = value; ...}`, for the caller to read its value."""
        self.expect("{")
        seen = set()
        while not self.accept("}"):
            key = self.peek()
            if key not in keys:
                raise self.expected(f"one of {', '.join(keys)}")
            if key in seen:
                raise self.mistake(f"{quoted(key)} is given twice.")
            seen.add(self.take())
            self.expect("=")
            yield key
            if self.peek() != "}":
                self.expect(";", "';' or '}'")

    def skip_value(self) -> None:
        """Move to the end of a value in a record or a list, whatever it holds."""
        depth = 0
        while self.peek() != END and (depth or self.peek() not in (";", "=", ")", "]", "}")):
            token = self.take()
            depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))

    def starts_line(self, at: int) -> bool:
        """Tell whether a token is the first on its line."""
        return at == 0 or self.line_numbers[at] != self.line_numbers[at - 1]

    def check_depth(self, depth: int) -> None:
        """Refuse brackets that are nested too deeply."""
        if depth > MAX_NESTING:
            raise self.mistake(f"Brackets are nested over {MAX_NESTING:,} deep, the limit.")

    def expected(self, what: str) -> Mistake:
        """Describe the next token as not being what belongs there."""
        token = self.peek()
        hint = " A comment is written '(* ... *)', or after '//'." if token == "#" else ""
        found = quoted(token) if token else "the end of the program"
        return self.mistake(f"Expected {what}, not {found}.{hint}")

    def mistake(self, message: str, at: int | None = None) -> Mistake:
        """Describe a mistake at a token, by default the next."""
        at = self.at if at is None else at
        return mistake_at(self.source, self._starts[at], message, len(self.texts[at]))

    def line(self, at: int) -> Line:
        """Return the line of a token."""
        number = self.line_numbers[at]
        if number not in self._lines:
            self._lines[number] = line_at(self.source, self._starts[at], number)
        return self._lines[number]
