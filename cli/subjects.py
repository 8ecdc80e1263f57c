"""Finds what a user's words ask to be drawn: a species, a kernel string or a reaction."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, NotFoundError, PepperdbWarning, did_you_mean
from pepperdb.formats.readers.kernel import kernel_domains, read_kernel
from pepperdb.network.records import Complex, Reaction

if TYPE_CHECKING:
    from pepperdb.project import Project

DEFAULT_LENGTH = 12
_ARROW = re.compile("->|→")


def looks_like_kernel(text: str) -> bool:
    """Tell whether text can only be meant as a kernel string."""
    return bool(re.search(r"[\s()*^+]", text.strip())) and not _ARROW.search(text)


def bare_complex(
    text: str, lengths: Mapping[str, int], known: Mapping[str, int] | None = None
) -> Complex:
    """Return a nameless complex. A domain that is in neither mapping gets the default length."""
    domains = kernel_domains(text)
    for name in lengths:
        if name not in domains:
            raise InputError(f"'{text}' has no domain {name!r}.{did_you_mean(name, domains)}")
    guessed = [name for name in domains if name not in lengths and name not in (known or {})]
    everything = dict.fromkeys(guessed, DEFAULT_LENGTH) | dict(known or {}) | dict(lengths)
    kernel = read_kernel(text, everything)
    if known and guessed:
        warnings.warn(
            f"The project has no domain {', '.join(guessed)}: drawn as {DEFAULT_LENGTH} nt. "
            f"Give a length as in --length {guessed[0]}=6.",
            PepperdbWarning,
            stacklevel=2,
        )
    return Complex("", kernel, Alphabet(everything).hash(kernel).hex(), True, lengths=everything)


def find_subject(project: "Project", text: str, lengths: Mapping[str, int]) -> Complex | Reaction:
    """Return a reaction or a complex of the project, or else a complex over its domains."""
    if _ARROW.search(text):
        if lengths:
            raise InputError("--length is for a kernel string, not for a reaction.")
        return _reaction(project, text)
    known = project.system().lengths()
    if lengths:
        return bare_complex(text, lengths, known)
    if not (looks_like_kernel(text) or text.strip() in known):
        return project.complex(text)
    with suppress(NotFoundError):
        return project.complex(text)
    return bare_complex(text, {}, known)


def _reaction(project: "Project", text: str) -> Reaction:
    """Return the condensed reaction that text spells, or else the fastest such detailed one."""
    sides = [_terms(side) for side in _ARROW.split(text)]
    if len(sides) != 2 or not all(term for side in sides for term in side):
        raise InputError(f"A reaction is written as 'A + B -> C + D', not {text!r}.")
    left, right = ([project.complex(term) for term in side] for side in sides)
    first = left[0].name
    if all(one.resting for one in left + right):
        wanted = [sorted(project.resting_set(one.name).name for one in s) for s in (left, right)]
        for reaction in project.condensed_reactions(consumes=first):
            if [list(reaction.reactants), list(reaction.products)] == wanted:
                return reaction
    wanted = [sorted(one.name for one in side) for side in (left, right)]
    found = [
        reaction
        for reaction in project.reactions(consumes=first)
        if [list(reaction.reactants), list(reaction.products)] == wanted
    ]
    if not found:
        raise NotFoundError(
            f"There is no reaction '{text}', condensed or detailed. "
            f"'pepperdb reactions -c --consumes {first}' lists the condensed ones of {first}."
        )
    return max(found, key=lambda reaction: reaction.rate)


def _terms(side: str) -> list[str]:
    """Split at each plus outside parentheses: the nicks of a complex are all inside some."""
    terms, depth = [""], 0
    for letter in side:
        depth += (letter == "(") - (letter == ")")
        if letter == "+" and not depth:
            terms.append("")
        else:
            terms[-1] += letter
    return [term.strip() for term in terms]
