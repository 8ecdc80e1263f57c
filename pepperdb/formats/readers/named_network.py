"""Reactions that are known by name alone, and the checks that names are used consistently."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.kernel import kernel_domains, read_kernel
from pepperdb.formats.readers.lines import Line, Mistakes, quoted
from pepperdb.units import Units

_GENERATED = re.compile(r"e(?:[0-9]+|[0-9a-f]{8,})")


class NamedReaction(NamedTuple):
    """A reaction between names, with its rate in molar and seconds."""

    type: str
    reactants: tuple[str, ...]
    products: tuple[str, ...]
    rate: float
    line: Line


@dataclass
class NamedNetwork:
    """Reactions and molar concentrations, and the first units that their file uses."""

    reactions: list[NamedReaction] = field(default_factory=list)
    concentrations: dict[str, float] = field(default_factory=dict)
    constant: set[str] = field(default_factory=set)
    units: Units = field(default_factory=Units)

    def species(self) -> list[str]:
        """Return the names that take part in a reaction, sorted."""
        return sorted({name for each in self.reactions for name in each.reactants + each.products})


class Structures:
    """The complexes that a file declares. Exports that are joined can disagree on their names."""

    def __init__(self, mistakes: Mistakes) -> None:
        self.declared: dict[str, tuple[str, Line]] = {}
        self._names: dict[str, str] = {}
        self._mistakes = mistakes

    def add(self, name: str, kernel: str, line: Line) -> None:
        """Note a complex. `kernel` is empty if it is declared in another notation."""
        first, where = self.declared.setdefault(name, (kernel, line))
        if first != kernel and first and kernel and _canonical(first) != _canonical(kernel):
            self._mistakes.warn(
                line,
                f"{name} has two structures, on lines {where.number} and {line.number}, and they "
                "are pooled as one species. Rename one of them.",
            )
        other = self._names.setdefault(kernel, name)
        if kernel and other != name and any(map(_GENERATED.fullmatch, (name, other))):
            self._mistakes.warn(
                line,
                f"{name} has the structure of {other}, on line {self.declared[other][1].number}, "
                "but they are simulated as two species. Give them one name.",
            )


def _canonical(kernel: str) -> str:
    try:
        return read_kernel(kernel, dict.fromkeys(kernel_domains(kernel), 1))
    except InputError:
        return kernel


def without_repeats(reactions: list[NamedReaction], mistakes: Mistakes) -> list[NamedReaction]:
    """Count a reaction once if it is repeated with its rate. With another rate, both count."""
    seen: dict[tuple[object, ...], dict[str, NamedReaction]] = {}
    kept = []
    for reaction in reactions:
        key = (reaction.type, tuple(sorted(reaction.reactants)), tuple(sorted(reaction.products)))
        rates = seen.setdefault(key, {})
        # Exports have six digits, in whatever unit.
        first = rates.setdefault(f"{reaction.rate:.5e}", reaction)
        effect = "It is counted once."
        if first is reaction:
            kept.append(reaction)
            first, effect = next(iter(rates.values())), "The two rates add up."
        if first is not reaction:
            sides = " -> ".join(map(" + ".join, (reaction.reactants, reaction.products)))
            lines = f"on lines {first.line.number} and {reaction.line.number}"
            mistakes.warn(
                reaction.line,
                f"The reaction {sides} is given twice, {lines}. {effect} Delete one of them.",
            )
    return kept


def check_species(
    reactions: list[NamedReaction],
    declared: Collection[str],
    macrostate_of: dict[str, str],
    mistakes: Mistakes,
) -> None:
    """Catch names that are misspelt. Only a file that lists macrostates must declare them all."""
    macrostates = set(macrostate_of.values())
    choices = sorted(macrostates or declared)[:2000]
    undeclared: dict[str, Line] = {}
    for reaction in reactions:
        line = reaction.line
        for name in reaction.reactants + reaction.products:
            if name in macrostates:
                continue
            if reaction.type == "condensed" and name in macrostate_of:
                message = f"{name} is no macrostate, but a member of {macrostate_of[name]}."
                mistakes.add(line.mistake(f"{message} Write that in a condensed reaction.", name))
            elif name not in declared and name not in macrostate_of:
                undeclared.setdefault(name, line)
    for name, line in list(undeclared.items())[:200]:
        hint = did_you_mean(name[:60], choices)
        if macrostates:
            hint = hint or f" To add a species, write 'macrostate {name[:60]} = [{name[:60]}]'."
            mistakes.add(line.mistake(f"{quoted(name)} is no macrostate of this file.{hint}", name))
        elif hint and 2 * len(undeclared) <= len(declared):
            mistakes.warn(
                line, f"{quoted(name)} is not declared, and is taken as a new species.{hint}"
            )
