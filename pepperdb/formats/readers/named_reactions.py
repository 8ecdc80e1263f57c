"""The reactions of a PIL file by name alone, as `pilsimulator` takes them.

Structures are not read, so species need no declaration and strands need not be conserved.
"""

import math
import re
from bisect import bisect

from pepperdb.chemistry.kernel import NAME
from pepperdb.chemistry.model import LEAK, MOVE_TYPES
from pepperdb.errors import InputError
from pepperdb.formats.readers.lines import Line, Mistakes, quoted, statements, tidied
from pepperdb.formats.readers.named_network import (
    NamedNetwork,
    NamedReaction,
    Structures,
    check_species,
    without_repeats,
)
from pepperdb.formats.readers.pil_values import read_amount
from pepperdb.formats.readers.source import InputText
from pepperdb.units import MOLAR, NUMBER, SECONDS, Units, molar_power

_TIME_UNITS = {unit: unit for unit in SECONDS} | {"sec": "s", "min": "m", "hr": "h"}
_MOLAR_UNITS = {molar_power(unit): unit for unit in MOLAR}
_REACTION = re.compile(r"\s*(?:reaction|kinetic)\b(?!\s*=)\s*(?:\[([^]]*)\])?(.*)", re.IGNORECASE)
_RATE = re.compile(rf"(?:([^=:]*)[=:])?\s*({NUMBER})\s*(?:\+/?-\s*(?:{NUMBER}|inf)\s*)?(/.*)?")
_MACROSTATE = re.compile(rf"\s*(?:macro)?state\s+({NAME})\s*=\s*\[(.*)\]", re.IGNORECASE)
_DETAILED = re.compile(r"# Detailed reactions \(([0-9]{1,9})\)")
_COMPLEX = re.compile(rf"\s*(?:(?i:structure|complex)\s+(?:\[[^]]*\]\s*)?)?({NAME})\s*[=:]")


def read_named_reactions(source: InputText) -> NamedNetwork:
    """Read reactions, concentrations and macrostates, and pass over all other statements."""
    return _Reader(tidied(source)).read()


class _Reader:
    def __init__(self, source: InputText) -> None:
        self.source = source
        self.mistakes = Mistakes([source])
        self.network = NamedNetwork()
        self.structures = Structures(self.mistakes)
        self.macrostate_of: dict[str, str] = {}
        self.unitless: list[int] = []
        self.concentration_unit = self.time_unit = self.last_complex = ""

    def read(self) -> NamedNetwork:
        network = self.network
        for line in statements(self.source):
            with self.mistakes:
                self._statement(line)
        network.units = Units(self.concentration_unit or "nM", self.time_unit or "s")
        for at in self.unitless:
            reaction = network.reactions[at]
            rate = reaction.rate / network.units.rate(1.0, len(reaction.reactants))
            network.reactions[at] = reaction._replace(rate=rate)
        self._choose_network()
        network.reactions = without_repeats(network.reactions, self.mistakes)
        check_species(
            network.reactions, self.structures.declared, self.macrostate_of, self.mistakes
        )
        self.mistakes.report()
        if not network.reactions:
            raise InputError(
                f"{self.source.name} has no reactions. 'pepperdb peppercorn -c' writes some."
            )
        return network

    def _statement(self, line: Line) -> None:
        if match := _REACTION.match(line.text):
            self._reaction(line, (match[1] or "").strip(), match.start(2))
        elif "->" in line.text or "<=>" in line.text:
            raise line.mistake("Expected 'reaction [k = 1e6 /M/s] A + B -> C'.")
        elif match := _MACROSTATE.match(line.text):
            self.macrostate_of |= dict.fromkeys(match[2].replace(",", " ").split(), match[1])
        else:
            # The three-line form of a complex has its name two lines before its concentration.
            if match := _COMPLEX.match(line.text):
                self.last_complex = match[1]
                kernel = line.text[match.end() :].partition("@")[0]
                by_kernel = match[0].endswith("=") and ":" not in kernel
                self.structures.add(match[1], " ".join(kernel.split()) if by_kernel else "", line)
            elif re.search("[=:]", line.text):
                self.last_complex = ""
            if "@" in line.text:
                self._concentration(line, self.last_complex)

    def _concentration(self, line: Line, name: str) -> None:
        if not name:
            raise line.mistake("Expected a complex, as in 'A = a b @initial 10 nM'.")
        amount = read_amount(line, line.text.index("@"))
        value = amount.concentration or 0.0
        if unit := re.search(r"[^\W\d]+$", line.text[-2:]):
            self.concentration_unit = self.concentration_unit or _MOLAR_UNITS[molar_power(unit[0])]
        if self.network.concentrations.setdefault(name, value) != value:
            raise line.mistake(f"{name} has two concentrations.", name)
        if amount.constant:
            self.network.constant.add(name)

    def _reaction(self, line: Line, rate_text: str, start: int) -> None:
        left, arrow, right = line.text[start:].partition("->")
        if not arrow:
            raise line.mistake("Expected 'A + B -> C', with one line to a direction.", start=start)
        reactants, products = _side(line, left, start), _side(line, right, start)
        match = _RATE.fullmatch(rate_text)
        if not match or not 0 <= float(match[2]) < math.inf:
            raise line.mistake("Expected a rate constant, as in '[k = 1e6 /M/s]'.", rate_text)
        rate = float(match[2])
        if match[3]:
            rate /= self._size_of(line, match[3], len(reactants))
        if not reactants + products:
            raise line.mistake("Expected a species on one side at least.", "->")
        if not match[3]:
            self.unitless.append(len(self.network.reactions))
        kind = (match[1] or "").strip()
        self.network.reactions.append(NamedReaction(kind, reactants, products, rate, line))

    def _size_of(self, line: Line, unit: str, order: int) -> float:
        *amounts, time = "".join(unit.split()).split("/")[1:]
        found = [_MOLAR_UNITS.get(molar_power(amount), "") for amount in amounts]
        if "" in found or len(found) != order - 1 or time.lower() not in _TIME_UNITS:
            expected = f"a unit such as '{'/M' * (order - 1)}/s'" if order else "a reactant"
            raise line.mistake(f"Expected {expected} for a rate in {quoted(unit)}.", unit)
        time = _TIME_UNITS[time.lower()]
        self.concentration_unit = self.concentration_unit or "".join(found[:1])
        self.time_unit = self.time_unit or time
        return SECONDS[time] * math.prod(MOLAR[amount] for amount in found)

    def _choose_network(self) -> None:
        """Keep the condensed network if there are two, and pool the members of its macrostates."""
        network = self.network
        whole = Line(self.source.name, 0, "")
        detailed = self._detailed_lines()
        if detailed and not any(reaction.type == "condensed" for reaction in network.reactions):
            return
        if detailed and self.macrostate_of:
            network.reactions = [
                each for each in network.reactions if each.line.number not in detailed
            ]
            self.mistakes.warn(
                whole,
                f"Only the condensed reactions are simulated, not the {len(detailed)} detailed "
                "ones. To keep one of those, change its type to 'condensed'.",
            )
        species = set(network.species())
        for name, amount in list(network.concentrations.items()):
            macrostate = self.macrostate_of.get(name)
            if name in species or macrostate == name:
                continue
            if macrostate:
                del network.concentrations[name]
                network.concentrations[macrostate] = (
                    network.concentrations.get(macrostate, 0.0) + amount
                )
                network.constant |= {macrostate} if name in network.constant else set()
            elif amount and self.macrostate_of:
                self.mistakes.warn(
                    whole,
                    f"{name} is in no macrostate, so its concentration is ignored. "
                    "'pepperdb simulate' starts a transient complex as its fates.",
                )

    def _detailed_lines(self) -> set[int]:
        """Return the lines of the detailed network, whose given reactions may have any type."""
        reactions, text = self.network.reactions, self.source.text
        types = {each.type for each in reactions}
        moves = {*MOVE_TYPES, LEAK} if types.intersection(MOVE_TYPES) else set()
        lines = {each.line.number for each in reactions if each.type in moves}
        # An export counts them in the heading of their section.
        number, counted_to = 1, 0
        for heading in _DETAILED.finditer(text):
            number += text.count("\n", counted_to, heading.start())
            counted_to = heading.start()
            first = bisect(reactions, number, key=lambda each: each.line.number)
            for row, at in enumerate(range(first, len(reactions))[: int(heading[1])], number + 1):
                if reactions[at].line.number != row or reactions[at].type == "condensed":
                    break
                lines.add(row)
        return lines


def _side(line: Line, text: str, start: int) -> tuple[str, ...]:
    names = tuple(part.strip() for part in text.split("+")) if text.strip() else ()
    for name in names:
        if not re.fullmatch(NAME, name):
            raise line.mistake(f"Expected one name, not {quoted(name)}.", name, start)
    return names
