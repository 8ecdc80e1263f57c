"""Evaluates the process of a program into species and their counts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pepperdb.chemistry.structure import Alphabet
from pepperdb.formats.readers.bounds import MAX_SPECIES
from pepperdb.formats.readers.visual_dsd.processes import Call, Process
from pepperdb.formats.readers.visual_dsd.species import Species
from pepperdb.formats.readers.visual_dsd.tokens import Tokens
from pepperdb.formats.readers.visual_dsd.values import Calculator, Domain, Formula, Frame, Use


@dataclass
class Tally:
    """What a program says of one species. `at` is the token at which it is first written.

    `module` is the first module that writes it, and `turn` orders that among all writings.
    `later` tells that some of it is added by an event or placed in space.
    """

    at: int
    counts: list[float] = field(default_factory=list)
    constant: bool = False
    later: bool = False
    module: str = ""
    turn: float = math.inf


class _Context(NamedTuple):
    """What a process takes from those around it."""

    frame: Frame
    factor: float = 1.0
    constant: bool = False
    later: bool = False
    module: str = ""


class Evaluation:
    """`toeholds` tells of each domain in a species whether it has '^', and where it first does.

    `private` holds the domains that `new` has made within processes.
    """

    def __init__(self, tokens: Tokens, calculator: Calculator, undeclared: Iterable[str]) -> None:
        self.toeholds: dict[Domain, tuple[bool, int]] = {}
        self.private: list[Domain] = []
        self._tokens = tokens
        self._calculator = calculator
        self._taken = set(undeclared)
        self._renamed = self._turn = 0
        self._tallies: dict[str, Tally] = {}

    def declare(self, domain: Domain) -> None:
        """Name a fresh domain. It keeps the name that is written if that is free."""
        domain.name = plain_name(domain.written)
        if domain.written in self._taken:
            self._renamed += 1
            domain.name += f".{self._renamed}"
        self._taken.add(domain.written)

    def run(self, processes: list[Process], *, later: bool = False) -> None:
        """Evaluate processes in the order written, with a stack in place of recursion."""
        context = _Context({}, later=later)
        stack = [(process, context) for process in reversed(processes)]
        while stack:
            process, context = stack.pop()
            context, body = self._entered(process, context), process.body
            if isinstance(body, Species):
                self._write(body, context)
            elif isinstance(body, Call):
                frame: Frame = {}
                for pattern, argument in zip(body.module.parameters, body.arguments, strict=True):
                    value = self._calculator.value(argument, context.frame)
                    self._calculator.bind(pattern, value, frame, argument[0].at)
                inner = _Context(frame, *context[1:4], body.module.name)
                stack.append((body.module.body, inner))
            else:
                stack += [(member, context) for member in reversed(body)]

    def species(self, alphabet: Alphabet) -> dict[str, Tally]:
        """Return the tally of each canonical kernel string, in the order written."""
        pooled: dict[str, Tally] = {}
        for kernel, tally in self._tallies.items():
            first = pooled.setdefault(alphabet.canonical(kernel), tally)
            if first is not tally:
                first.counts += tally.counts
                first.constant |= tally.constant
                first.later |= tally.later
                first.turn, first.module = min((t.turn, t.module) for t in (first, tally))
        return pooled

    def _entered(self, process: Process, context: _Context) -> _Context:
        frame, count, constant, later, module = context
        for variable, declared in process.fresh:
            domain = Domain(declared.written, declared.at, declared.sequence)
            self.declare(domain)
            self.private.append(domain)
            frame[variable] = Use(domain)
        for formula in process.counts:
            count *= self._amount(formula, frame, "count")
            if math.isinf(count):
                raise self._tokens.mistake(
                    "These counts multiply to no finite number.", formula[0].at
                )
        # What is added at time 0 is there from the start.
        if process.placed or (process.time and self._amount(process.time, frame, "time")):
            later = True
        return _Context(frame, count, constant or process.constant, later, module)

    def _amount(self, formula: Formula, frame: Frame, what: str) -> float:
        at = formula[0].at
        number = self._calculator.as_number(self._calculator.value(formula, frame), at)
        if not 0 <= number < math.inf:
            fault = "negative" if number < 0 else "not finite"
            raise self._tokens.mistake(f"This {what} is {number:g}, which is {fault}.", at)
        return number

    def _write(self, species: Species, context: _Context) -> None:
        kernel = " ".join(
            [
                self._spelt(formula, context.frame) + sign if formula else sign
                for formula, sign in species.tokens
            ]
        )
        tally = self._tallies.get(kernel)
        if tally is None:
            tally = self._tallies[kernel] = Tally(species.at)
            if len(self._tallies) > MAX_SPECIES:
                message = f"The program expands to over {MAX_SPECIES:,} species, the limit."
                raise self._tokens.mistake(message, species.at)
        if context.module and not tally.module:
            self._turn += 1
            tally.module, tally.turn = context.module, self._turn
        if context.later:
            tally.later = True
        else:
            tally.counts.append(context.factor)
            tally.constant |= context.constant

    def _spelt(self, formula: Formula, frame: Frame) -> str:
        at = formula[0].at
        use = self._calculator.as_domain(self._calculator.value(formula, frame), at)
        domain = use.domain
        if domain not in self.toeholds:
            self.toeholds[domain] = (use.toehold, at)
            domain.name = domain.name or plain_name(domain.written)
        toehold, first = self.toeholds[domain]
        if toehold != use.toehold:
            here, there = ("without", "with") if toehold else ("with", "without")
            message = f"Domain {domain.written[:60]} is used {here} '^' here, but {there} it on"
            raise self._tokens.mistake(f"{message} line {self._tokens.line_numbers[first]}.", at)
        return domain.name + "*" if use.starred else domain.name


def plain_name(name: str) -> str:
    """Return a name without the primes that pepperdb does not allow."""
    return name.replace("'", "_p")
