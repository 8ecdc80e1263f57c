"""Input text, from files as people save them."""

import codecs
import os
import sys
from dataclasses import dataclass

from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.bounds import MAX_FILE_BYTES

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"SQLite format 3\0", "a database. Open it as a library, and give a design here"),
    (b"\x1f\x8b", "compressed. Unpack it first"),
    (b"PK\x03\x04", "a zip archive or an office document. Save it as plain text"),
    (b"{\\rtf", "rich text. Save it as plain text"),
    (b"\xd0\xcf\x11\xe0", "an office document. Save it as plain text"),
    (b"\t\0\0\0\x0eSnapGene", "a SnapGene file, and not a Visual DSD program"),
    (b"%PDF-", "a PDF. Paste the system into a plain text file"),
)


@dataclass(frozen=True)
class InputText:
    """The text of one input, and what messages call it."""

    name: str
    text: str


def load(path: str | os.PathLike[str]) -> InputText:
    """Read and decode a file, or standard input for "-"."""
    name = os.fspath(path)
    try:
        if name == "-":
            name = "<stdin>"
            data = _standard_input()
        else:
            with open(name, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"Cannot read {name}: there is no such file.{_near(name)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', error)}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than {MAX_FILE_BYTES >> 20} MiB, the limit for input.")
    return InputText(name, _decode(name, data))


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("Cannot read <stdin>: it is closed.")
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    return sys.stdin.read(MAX_FILE_BYTES + 1).encode(errors="replace")


def _near(name: str) -> str:
    folder, file = os.path.split(name)
    try:
        return did_you_mean(file, os.listdir(folder or ".")[:2000])
    except OSError:
        return ""


def _decode(name: str, data: bytes) -> str:
    for start, what in _NOT_TEXT:
        if data.startswith(start):
            raise InputError(f"{name} is {what}.")
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8-sig")
    except UnicodeDecodeError:
        if wide:
            raise InputError(
                f"{name} is damaged, or is not text: it is not valid {wide}."
            ) from None
        text = "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(True)))
    # Old Windows tools end a file with Ctrl-Z, and some editors pad it.
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{name} is not a text file.")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) // 4 + head[low::2].count(0):
            return encoding
    return None


def _decode_line(line: bytes) -> str:
    """Lines are decoded one by one, since a file edited on two systems can mix encodings."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        # The Western and Cyrillic code pages agree on dashes, blanks and the micro sign.
        return line.decode("cp1252", errors="replace")
