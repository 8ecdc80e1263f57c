"""Parses a whole program: its directives, its declarations and its process."""

from dataclasses import dataclass, field
from typing import Final

from pepperdb.formats.readers import bounds
from pepperdb.formats.readers.visual_dsd.directives import Directive
from pepperdb.formats.readers.visual_dsd.formulas import Scope
from pepperdb.formats.readers.visual_dsd.processes import Cost, Module, Process, ProcessParser
from pepperdb.formats.readers.visual_dsd.tokens import DECLARING, END, OPENS_SPECIES, Tokens
from pepperdb.formats.readers.visual_dsd.values import Calculator, Domain, Use
from pepperdb.units import molar_power

_UNITS: Final = ("M", "mM", "uM", "nM", "pM", "fM")


@dataclass
class Program:
    """`lengths` is that of toeholds and of other domains, if given. Counts are in 10^`power` M."""

    domains: list[Domain] = field(default_factory=list)
    processes: list[Process] = field(default_factory=list)
    events: list[Process] = field(default_factory=list)
    lengths: tuple[int, int] | None = None
    power: int = -9
    skipped: dict[str, None] = field(default_factory=dict)


class ProgramParser:
    """Values outside modules are worked out as they are declared."""

    def __init__(self, tokens: Tokens, directives: dict[int, Directive]) -> None:
        self.scope = Scope()
        self.calculator = Calculator(tokens, self.scope.global_value)
        self.processes = ProcessParser(tokens, self.scope)
        self._formulas = self.processes.formulas
        self._tokens = tokens
        self._directives = directives
        self._program = Program()

    def parse(self) -> Program:
        """Return the program, unless it would take too long to evaluate."""
        tokens, program = self._tokens, self._program
        while tokens.peek() in DECLARING:
            if directive := self._directives.get(tokens.at):
                self._directive(directive)
            elif tokens.take() == "def":
                self._definition()
            else:
                program.domains.append(domain := self.processes.domain())
                self.scope.values[domain.written] = Use(domain)
        if tokens.peek() == END:
            raise tokens.expected("a process, such as '( 10 * <t^ x> | 10 * {t^*}[x] )'")
        start = tokens.at
        self.processes.cost = Cost()
        # On the line of a module, a '|' would have been meant as part of that module.
        if tokens.starts_line(start):
            tokens.accept("|")
        program.processes.append(self.processes.process())
        while tokens.accept("|"):
            program.processes.append(self.processes.process())
        if tokens.peek() != END:
            raise tokens.expected("the end of the program after its one process, or '|'")
        # An event may call modules, which are declared after it.
        for directive in self._directives.values():
            if directive.name == "event":
                tokens.at = directive.start
                program.events.append(Process(body=self.processes.species_or_call()))
        self._check_cost(start)
        return program

    def _definition(self) -> None:
        tokens, processes = self._tokens, self.processes
        name = tokens.name("a name after 'def'")
        if tokens.peek() != "(":
            tokens.expect("=", "'=' or '('")
            if tokens.peek() in OPENS_SPECIES or self._formulas.starts_process():
                raise tokens.mistake(f"A module has brackets, as in 'def {name[:60]}() = ...'.")
            self.scope.values[name] = self.calculator.value(self._formulas.formula(), {})
            return
        start = tokens.at
        parameters = processes.in_brackets(declaring=True)
        tokens.expect("=")
        cost = processes.cost = Cost(tokens=tokens.at - start)
        processes.modules[name] = Module(name, parameters, processes.process(), cost)
        self.scope.close(0)
        if cost.depth >= bounds.MAX_NESTING:
            message = f"Modules are nested over {bounds.MAX_NESTING:,} deep, the limit."
            raise tokens.mistake(message, start - 1)

    def _check_cost(self, at: int) -> None:
        cost = self.processes.cost
        for what, count, most in (
            ("calls of modules", cost.calls, bounds.MAX_CALLS),
            ("domains", cost.domains - len(self._tokens.source.text), bounds.MAX_EXPANSION),
            ("words and signs", cost.tokens, bounds.MAX_EXPANDED_TOKENS),
        ):
            if count > most:
                message = f"This process expands to over {most:,} {what}, the limit."
                raise self._tokens.mistake(message, at)

    def _directive(self, directive: Directive) -> None:
        tokens, program = self._tokens, self._program
        tokens.at = directive.start
        if directive.name == "lengths":
            program.lengths = (self._length(), self._length())
        elif directive.name == "concentration":
            self._unit()
        elif directive.name == "units":
            for key in tokens.record(("concentration", "time", "space")):
                if key == "concentration":
                    self._unit()
                else:
                    tokens.skip_value()
        elif directive.name == "parameters":
            self._parameters()
        else:
            if directive.name != "event":
                program.skipped[directive.name] = None
            tokens.at = directive.stop
        tokens.accept(";")
        if tokens.at < directive.stop and not tokens.starts_line(tokens.at):
            raise tokens.expected(f"the end of 'directive {directive.name}'")

    def _length(self) -> int:
        token = self._tokens.peek().removesuffix(".0")
        whole = token.isascii() and token.isdigit() and len(token) < 18
        if not (whole and 1 <= int(token) <= bounds.MAX_DOMAIN_LENGTH):
            raise self._tokens.expected(f"a length from 1 to {bounds.MAX_DOMAIN_LENGTH:,}")
        self._tokens.take()
        return int(token)

    def _unit(self) -> None:
        unit = self._tokens.peek()
        power = -15 if unit == "fM" else molar_power(unit)
        if power is None:
            raise self._tokens.expected(f"one of {', '.join(_UNITS)}")
        self._tokens.take()
        self._program.power = power

    def _parameters(self) -> None:
        """Read `k = 0.3`, `k = 0.3, {...}` or the older `k, (0.1, 1.0), 0.3, log, random`."""
        tokens = self._tokens
        tokens.expect("[")
        while not tokens.accept("]"):
            name = tokens.name("the name of a parameter")
            if not tokens.accept("="):
                tokens.expect(",", "'=' and the parameter's value")
                self._formulas.ignored_formula()
                tokens.expect(",")
            at = tokens.at
            value = self.calculator.value(self._formulas.formula(), {})
            self.scope.values[name] = self.calculator.as_number(value, at)
            if tokens.accept(","):
                tokens.skip_value()
            if tokens.peek() != "]":
                tokens.expect(";", "';' or ']'")
