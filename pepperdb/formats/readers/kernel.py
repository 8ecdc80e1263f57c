"""Kernel notation as people type it."""

import re
from collections.abc import Mapping

from pepperdb.chemistry.kernel import NAME, domains_of
from pepperdb.chemistry.structure import Alphabet, split
from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.bounds import MAX_DOMAINS
from pepperdb.formats.readers.lines import Line, Mistake, plain, quoted

_TOKEN = re.compile(rf"({NAME})\^?(\s*\*)?\^?(\s*\()?|\S")
_HINTS = {
    "(": "A '(' comes after the name of the domain that it pairs.",
    "'": "A complement is written with '*'.",
    "*": "A complement has one '*', after the domain's name.",
    ",": "Domains are parted by blanks.",
    "=": "Each statement takes a line of its own.",
    ";": "Each statement takes a line of its own, and a comment starts with '#'.",
    "/": "A comment starts with '#'.",
    "%": "A comment starts with '#'.",
}


def read_kernel(text: str, lengths: Mapping[str, int]) -> str:
    """Return the canonical form of a kernel string over domains with these lengths."""
    line, tokens = _typed(text)
    try:
        names = _names(tokens)
        for name in names:
            if name not in lengths:
                hint = did_you_mean(name, lengths)
                raise line.mistake(f"There is no domain {quoted(name)}.{hint}", name)
        alphabet = Alphabet({name: lengths[name] for name in names})
        return canonical(alphabet, tokens, line, 0, "The complex")
    except Mistake as mistake:
        raise InputError(str(mistake)) from None


def kernel_domains(text: str) -> list[str]:
    """Return the unstarred names of the domains that a kernel string mentions, each once."""
    return _names(_typed(text)[1])


def _typed(text: str) -> tuple[Line, list[str]]:
    line = Line("Kernel string", 0, " ".join(plain(text).split()))
    try:
        return line, tokenize(line, 0, len(line.text), "The complex")
    except Mistake as mistake:
        raise InputError(str(mistake)) from None


def _names(tokens: list[str]) -> list[str]:
    return list(dict.fromkeys(domains_of(" ".join(tokens))))


def tokenize(line: Line, start: int, stop: int, subject: str) -> list[str]:
    """Split part of a line into balanced tokens: `a`, `a*`, `a(`, `a*(`, `)` and `+`."""
    tokens: list[str] = []
    openers: list[int] = []
    nicks = 0
    column = start
    for match in _TOKEN.finditer(line.text, start, stop):
        token, star, opener = match.groups()
        column = match.start()
        if token:
            token += "*" if star else ""
            if opener:
                token += "("
                openers.append(match.end() - 1)
        elif (token := match[0]) == ")":
            if not openers:
                raise Mistake(line, f"{subject} has a ')' that closes nothing.", column)
            openers.pop()
        elif token != "+":
            hint = _HINTS.get(token, "Expected a domain, '(', ')' or '+'.")
            raise Mistake(line, f"{subject} cannot hold {quoted(token)} here. {hint}", column)
        elif not tokens or tokens[-1] == "+":
            raise Mistake(line, f"{subject} has an empty strand before this '+'.", column)
        else:
            nicks += 1
        tokens.append(token)
        if len(tokens) - nicks > MAX_DOMAINS:
            raise Mistake(line, f"{subject} has over {MAX_DOMAINS:,} domains, the limit.", column)
    if openers:
        raise Mistake(line, f"{subject} has a '(' that is never closed.", openers[-1])
    if not tokens:
        raise Mistake(line, f"{subject} is empty: expected domains, as in 'a b( + )'.", column)
    if tokens[-1] == "+":
        raise Mistake(line, f"{subject} has an empty strand after this '+'.", column)
    return tokens


def canonical(alphabet: Alphabet, tokens: list[str], line: Line, start: int, subject: str) -> str:
    """Return the canonical kernel string of balanced tokens, whose strands must be connected."""
    structure = alphabet.parse(" ".join(tokens))
    if len(split(structure)) > 1:
        raise line.mistake(
            f"{subject} is not connected: pairs must hold all its strands together. "
            "Declare separate molecules as separate complexes.",
            "+",
            start,
        )
    return alphabet.to_kernel(structure)
