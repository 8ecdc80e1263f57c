"""Finds the directives of a program, and refuses what lies outside classic Visual DSD."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from pepperdb.formats.readers.lines import Mistake
from pepperdb.formats.readers.visual_dsd.tokens import DECLARING, END, Tokens

# The directives that take no argument, so that the end of their line ends them.
_SWITCHES: Final = {
    "declare",
    "jit",
    "leaks",
    "pinleaks",
    "polymers",
    "unproductive",
    "verbose",
} | {"sequenceRates", "stabilityCorrection"}
_TETHERS = "A tether or a tile, '[[ ... ]]', cannot be read: all species are free in solution."
_RULES = "pepperdb has moves of its own, and reads only classic Visual DSD."
_REACTION = (
    "A reaction written by hand cannot be read. Leave it out, or give it in a PIL file beside the "
    "program, as in 'reaction [1e4 /M/s] A + B -> C + D'."
)
_REFUSED: Final = {
    "->": _REACTION,
    "<->": _REACTION,
    "rxn": _REACTION,
    "!": f"A site graph needs rules, which cannot be read. {_RULES}",
} | {
    word: f"{word!r} cannot be read: pepperdb takes only domains, species and amounts, with "
    "plain arithmetic."
    for word in ("query", "predicate", "if", "int_of_float", "float_of_int")
}


class Directive(NamedTuple):
    """A directive, whose arguments are the tokens from `start` up to `stop`."""

    name: str
    start: int
    stop: int


def find_directives(tokens: Tokens) -> dict[int, Directive]:
    """Return each directive, by the index of its keyword."""
    directives = {}
    for at, token in enumerate(tokens.texts):
        if token == "directive":
            tokens.at = at + 1
            name = tokens.name("the name of a directive")
            directives[at] = Directive(name, at + 2, _end(tokens, name, at + 2))
    tokens.at = 0
    return directives


def _end(tokens: Tokens, name: str, start: int) -> int:
    """Find where a directive ends without parsing it, since plots hold even malformed gates."""
    texts = tokens.texts
    brackets: list[int] = []
    at = start
    while texts[at] != END and texts[at] not in DECLARING:
        token = texts[at]
        needs_argument = at == start and name not in _SWITCHES and token != "("
        goes_on = brackets or needs_argument or texts[at - 1] in (";", ",", "=")
        if tokens.starts_line(at) and not goes_on:
            return at
        if token in ("(", "[", "{", "<"):
            brackets.append(at)
        elif token in (")", "]", "}", ">"):
            # '<' and '>' may also compare numbers, and a hairpin loop closes '{' with '>'.
            while brackets and token in ")]" and texts[brackets[-1]] == "<":
                brackets.pop()
            if brackets and (token != ">" or texts[brackets[-1]] in "<{"):
                brackets.pop()
        at += 1
    if brackets and texts[at] == END and name != "rules":
        raise tokens.mistake(f"This {texts[brackets[0]]!r} is never closed.", brackets[0])
    return at


def refusals(tokens: Tokens, directives: dict[int, Directive]) -> Iterator[Mistake]:
    """Yield a mistake for the first use of each feature that cannot be read."""
    texts = tokens.texts
    seen = set()
    at = 0
    while texts[at] != END:
        token, message, after = texts[at], _REFUSED.get(texts[at]), at + 1
        if directive := directives.get(at):
            after = directive.start if directive.name == "event" else directive.stop
            if directive.name == "rules":
                yield tokens.mistake(f"'directive rules' cannot be read. {_RULES}", at + 1)
                return
        elif (token, texts[after]) in (("tether", "("), ("[", "[")):
            message, after = _TETHERS, at + 2
        elif (token, texts[after]) == ("[", "<"):
            message = _REFUSED["!"]
        if message and message not in seen:
            seen.add(message)
            yield tokens.mistake(message, at)
        at = after
