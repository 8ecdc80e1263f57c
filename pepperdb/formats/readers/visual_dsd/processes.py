"""Parses processes and modules, and what `new` and `dom` say of a domain."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from pepperdb.chemistry.sequences import ALPHABET
from pepperdb.formats.readers.bounds import MAX_DOMAIN_LENGTH
from pepperdb.formats.readers.visual_dsd.formulas import FormulaParser, Scope
from pepperdb.formats.readers.visual_dsd.species import Species, parse_species
from pepperdb.formats.readers.visual_dsd.tokens import (
    OPENS_SPECIES,
    Tokens,
    is_name,
    is_number,
)
from pepperdb.formats.readers.visual_dsd.values import Domain, Formula

_DOMAIN_KEYS = ("seq", "bind", "unbind", "colour", "color", "subdomains")
_AMOUNT_KEYS = ("value", "constant", "time", "spatial")


@dataclass
class Cost:
    """What evaluating a process takes. The language has no branches, so this is known at once."""

    calls: int = 0
    domains: int = 0
    tokens: int = 0
    depth: int = 0


class Module(NamedTuple):
    """A named process, with a pattern for each parameter."""

    name: str
    parameters: list[Formula]
    body: Process
    cost: Cost


class Call(NamedTuple):
    """A module with its arguments."""

    module: Module
    arguments: list[Formula]


@dataclass
class Process:
    """A species, a call or processes side by side, with all that is written around it.

    `fresh` holds the number of each local variable that `new` declares, with its domain.
    """

    fresh: list[tuple[int, Domain]] = field(default_factory=list)
    counts: list[Formula] = field(default_factory=list)
    constant: bool = False
    time: Formula | None = None
    placed: bool = False
    body: Species | Call | list[Process] = field(default_factory=list)


class ProcessParser:
    """`ignored` gathers the properties of domains that have no effect, and `cost` the work."""

    def __init__(self, tokens: Tokens, scope: Scope) -> None:
        self.modules: dict[str, Module] = {}
        self.formulas = FormulaParser(tokens, scope, self.modules)
        self.ignored: dict[str, None] = {}
        self.cost = Cost()
        self._tokens = tokens
        self._scope = scope

    def process(self) -> Process:
        """Parse one process. Open brackets are on a stack, since the input decides their depth."""
        tokens, start = self._tokens, self._tokens.at
        # Each open bracket's process, its members so far, and the local variables outside it.
        groups: list[tuple[Process, list[Process], int]] = []
        while True:
            outside = len(self._scope.open)
            process = self._prefixes()
            if not tokens.accept("("):
                process.body = self.species_or_call()
            elif not tokens.accept(")"):
                groups.append((process, [], outside))
                tokens.check_depth(len(groups))
                tokens.accept("|")
                continue
            while True:
                self._suffix(process)
                self._scope.close(outside)
                if not groups:
                    self.cost.tokens += tokens.at - start
                    return process
                groups[-1][1].append(process)
                if tokens.accept("|"):
                    break
                tokens.expect(")", "'|' or ')'")
                process, members, outside = groups.pop()
                process.body = members

    def species_or_call(self) -> Species | Call:
        """Parse a species, or the call of a module."""
        tokens, cost, at = self._tokens, self.cost, self._tokens.at
        if tokens.peek() in OPENS_SPECIES:
            species = parse_species(tokens, self._scope, self.formulas)
            cost.domains += len(species.tokens)
            return species
        if tokens.peek() not in self.modules:
            raise tokens.expected("a species, such as '<t^ x>', or the call of an earlier module")
        module = self.modules[tokens.take()]
        arguments = self.in_brackets(declaring=False)
        if len(arguments) != len(module.parameters):
            wanted = f"{len(module.parameters)} argument{'s' * (len(module.parameters) != 1)}"
            raise tokens.mistake(f"{module.name} takes {wanted}, not {len(arguments)}.", at)
        cost.calls += module.cost.calls + 1
        cost.domains += module.cost.domains
        cost.tokens += module.cost.tokens
        cost.depth = max(cost.depth, module.cost.depth + 1)
        return Call(module, arguments)

    def in_brackets(self, *, declaring: bool) -> list[Formula]:
        """Parse the arguments of a call, or the parameters of a module."""
        tokens = self._tokens
        tokens.expect("(")
        formulas: list[Formula] = []
        while not tokens.accept(")"):
            if formulas:
                tokens.expect(",", "',' or ')'")
            formulas.append(
                self.formulas.formula(name=self._scope.add_local if declaring else None)
            )
            for kind, _, at in formulas[-1] if declaring else ():
                if kind not in ("local", "tuple"):
                    raise tokens.mistake("A parameter is a name, or a tuple of names.", at)
        return formulas

    def domain(self) -> Domain:
        """Parse what follows `new` or `dom`."""
        tokens, at = self._tokens, self._tokens.at
        domain = Domain(tokens.name("the name of a domain"), at)
        if tokens.accept("@"):
            self.formulas.ignored_formula()
            tokens.expect(",", "',' and the rate of unbinding")
            self.formulas.ignored_formula()
            self.ignored |= {"bind": None, "unbind": None}
        elif tokens.accept("="):
            for key in tokens.record(_DOMAIN_KEYS):
                if key == "seq":
                    domain.sequence = self._sequence()
                else:
                    self.ignored[key] = None
                    tokens.skip_value()
        return domain

    def _sequence(self) -> str:
        bases = self._tokens.peek().strip('"').upper()
        if not (bases and ALPHABET.issuperset(bases)):
            raise self._tokens.expected("a sequence, such as 'CTGATC'")
        if len(bases) > MAX_DOMAIN_LENGTH:
            raise self._tokens.mistake(f"A domain has at most {MAX_DOMAIN_LENGTH:,} bases.")
        self._tokens.take()
        return bases

    def _prefixes(self) -> Process:
        tokens, process = self._tokens, Process()
        while True:
            token = tokens.peek()
            if tokens.accept("constant"):
                process.constant = True
            elif tokens.accept("new"):
                domain = self.domain()
                variable = self._scope.add_local(domain.written, domain.at)
                process.fresh.append((variable.argument, domain))
                self.cost.domains += 1
            elif self.formulas.starts_process() or (token, tokens.peek(1)) == ("(", ")"):
                return process
            elif token in self.modules and not self._scope.declares(token):
                raise tokens.mistake(f"A module is called with brackets, as in '{token[:60]}()'.")
            elif token in ("(", "-") or is_name(token) or is_number(token):
                process.counts.append(self.formulas.formula(count=True))
                if not (
                    tokens.accept("*") or tokens.accept("of") or self.formulas.starts_process()
                ):
                    raise tokens.expected("a species or a call after this count")
            else:
                return process

    def _suffix(self, process: Process) -> None:
        tokens = self._tokens
        if tokens.accept("@"):
            process.time = self.formulas.formula(count=True)
        elif tokens.accept("=") or tokens.accept("with"):
            for key in tokens.record(_AMOUNT_KEYS):
                if key == "value":
                    process.counts.append(self.formulas.formula())
                elif key == "time":
                    process.time = self.formulas.formula()
                elif key == "spatial":
                    process.placed = True
                    tokens.skip_value()
                elif tokens.accept("true"):
                    process.constant = True
                else:
                    tokens.expect("false", "'true' or 'false'")
