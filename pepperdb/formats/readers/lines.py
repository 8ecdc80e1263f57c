"""The lines of an input, and the mistakes found in them."""

import re
import warnings
from collections.abc import Iterator, Sequence
from types import TracebackType
from typing import Final, NamedTuple

from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.bounds import MAX_MISTAKES
from pepperdb.formats.readers.source import InputText

_LOOKALIKES: Final = {
    "*": "\u2217\u204e\u2731\u273b\u22c6\ufe61\u066d",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe63",
    "->": "\u2192\u27f6\u2794\u279d\u279c\u21d2\u27f9",
    "<=>": "\u21cc\u21c4\u2194",
    "^": "\u02c6\u2303",
    "+/-": "\u00b1",
    "...": "\u2026",
    "'": "\u2018\u2019\u2032",
    "": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad",
    "ff": "\ufb00",
    "fi": "\ufb01",
    "fl": "\ufb02",
    "ffi": "\ufb03",
    "ffl": "\ufb04",
}
_PLAIN: Final = {odd: plain for plain, odds in _LOOKALIKES.items() for odd in odds} | {
    chr(wide): chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)
}
# Blanks and comments are skipped in runs, so that millions of such lines cost little.
_STATEMENT: Final = re.compile(r"(?:\s++|#[^\n]*+)*+([^\n#]*)")
_WINDOW: Final = 100


def plain(text: str) -> str:
    """Undo what word processors and PDFs do to asterisks, dashes, arrows and letters."""
    if text.isascii():
        return text
    from unicodedata import normalize

    return normalize("NFC", re.sub(f"[{''.join(_PLAIN)}]", lambda odd: _PLAIN[odd[0]], text))


def tidied(source: InputText) -> InputText:
    """Return an input in plain characters, with one kind of line end."""
    text = source.text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    for ending in "\r\x85\u2028\u2029":
        text = text.replace(ending, "\n")
    return InputText(source.name, plain(text))


def check_size(name: str, code: str, most: int) -> None:
    """Refuse a text, from which the comments are gone, that would take too long to read."""
    if len(code) - sum(map(code.count, " \t\n")) > most:
        raise InputError(
            f"{name} has over {most:,} characters besides comments and blanks, the limit for its "
            "format."
        )


def quoted(text: str) -> str:
    """Quote a piece of input for a message, cutting it short if it is long."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


class Line(NamedTuple):
    """A line without its comment. `number` is 0 where the format has no useful lines."""

    source: str
    number: int
    text: str

    def __str__(self) -> str:
        return f"{self.source}:{self.number}" if self.number else self.source

    def mistake(self, message: str, word: str = "", start: int = 0) -> "Mistake":
        """Describe a mistake, with the caret under the first `word` from column `start`."""
        if not word:
            return Mistake(self, message, len(self.text) - len(self.text[start:].lstrip()), 1)
        whole = None
        if word[0].isalnum():
            pattern = rf"(?<![\w.-]){re.escape(word[:_WINDOW])}(?![\w.-])"
            whole = re.compile(pattern).search(self.text, start)
        column = whole.start() if whole else self.text.find(word, start)
        if column < 0:
            return self.mistake(message, start=start)
        return Mistake(self, message, column, len(word))


class Mistake(Exception):
    """One fault in one line. An empty message means that its cause is already reported."""

    def __init__(self, line: Line, message: str = "", column: int = 0, width: int = 1) -> None:
        super().__init__(message)
        self.line = line
        self.message = message
        self.column = column
        self.width = width

    def __str__(self) -> str:
        heading = f"{self.line}: {self.message}"
        if not self.line.text:
            return heading
        first = max(0, self.column - _WINDOW // 2) if len(self.line.text) > _WINDOW else 0
        shown = "".join(
            char if char.isprintable() else " " if char.isspace() else "?"
            for char in self.line.text[first : first + _WINDOW]
        )
        indent = self.column - first
        caret = " " * indent + "^" * max(1, min(self.width, len(shown) - indent))
        before = "... " if first else ""
        after = " ..." if len(self.line.text) > first + _WINDOW else ""
        return f"{heading}\n    {before}{shown}{after}\n    {' ' * len(before)}{caret}"


class Mistakes:
    """Gathers mistakes, so that all are reported at once: `with mistakes:` catches one."""

    def __init__(self, sources: Sequence[InputText]) -> None:
        self._order = {source.name: at for at, source in enumerate(sources)}
        self._found: list[Mistake] = []
        self._warnings: list[str] = []

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> bool:
        if isinstance(error, Mistake):
            self.add(error)
        return isinstance(error, Mistake)

    def add(self, mistake: Mistake) -> None:
        """Note a mistake, and give up once there are too many to be of use."""
        if mistake.message:
            self._found.append(mistake)
        if len(self._found) >= MAX_MISTAKES:
            raise InputError(f"{self._listing()}\nStopped after {MAX_MISTAKES} mistakes.")

    def blames(self, line: Line) -> bool:
        """Tell whether a line already has a mistake."""
        return any(mistake.line is line for mistake in self._found)

    def blames_source(self, name: str) -> bool:
        """Tell whether an input has a mistake."""
        return any(mistake.line.source == name for mistake in self._found)

    def warn(self, line: Line, message: str) -> None:
        """Note something to warn of, if the input turns out to be valid."""
        self._warnings.append(f"{line}: {message}")

    def check(self) -> None:
        """Raise one error that lists the mistakes, if there are any."""
        if self._found:
            count = f"\n{len(self._found)} mistakes." if len(self._found) > 1 else ""
            raise InputError(self._listing() + count)

    def report(self) -> None:
        """Raise one error that lists the mistakes, or else give the warnings."""
        self.check()
        messages = list(dict.fromkeys(self._warnings))
        if len(messages) > MAX_MISTAKES:
            messages[MAX_MISTAKES:] = [f"{len(messages) - MAX_MISTAKES} more warnings like these."]
        for message in messages:
            warnings.warn(message, PepperdbWarning, stacklevel=3)

    def _listing(self) -> str:
        self._found.sort(key=lambda m: (self._order.get(m.line.source, 0), m.line.number, m.column))
        return "\n".join(map(str, self._found))


def statements(source: InputText) -> Iterator[Line]:
    """Yield the lines that hold more than a '#' comment."""
    text = tidied(source).text
    number = 1
    for match in _STATEMENT.finditer(text):
        if match[1]:
            number += text.count("\n", match.start(), match.start(1))
            start = text.rfind("\n", 0, match.start(1)) + 1
            yield Line(source.name, number, text[start : match.end()].rstrip())


def line_at(source: InputText, position: int, number: int) -> Line:
    """Return the line around a position of the text, given its number."""
    start, stop = source.text.rfind("\n", 0, position) + 1, source.text.find("\n", position)
    return Line(source.name, number, source.text[start : stop if stop >= 0 else None].rstrip())


def mistake_at(source: InputText, position: int, message: str, width: int = 1) -> Mistake:
    """Describe a mistake at a position of the text."""
    line = line_at(source, position, source.text.count("\n", 0, position) + 1)
    return Mistake(line, message, position - source.text.rfind("\n", 0, position) - 1, width)
