"""Parses formulas, and looks up their names as it goes."""

from collections.abc import Callable, Collection
from typing import Final

from pepperdb.errors import did_you_mean
from pepperdb.formats.readers.lines import Mistake, quoted
from pepperdb.formats.readers.visual_dsd.tokens import OPENS_SPECIES, Tokens, is_name, is_number
from pepperdb.formats.readers.visual_dsd.values import Domain, Formula, Step, Use, Value

_PRECEDENCE: Final = {"+": 1, "-": 1, "*": 2, "/": 2, "%": 2, "**": 4}
_PREFIX_PRECEDENCE: Final = 3


class Scope:
    """What names mean. A local variable hides a global value, and any other name is a domain."""

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.undeclared: dict[str, Use] = {}
        self._locals: dict[str, list[int]] = {}
        self.open: list[str] = []
        self._count = 0

    def declares(self, name: str) -> bool:
        """Tell whether a name has a declaration that is in force."""
        return name in self.values or self.is_local(name)

    def is_local(self, name: str) -> bool:
        """Tell whether a name is a parameter, or a fresh domain of the process around it."""
        return bool(self._locals.get(name))

    def look_up(self, name: str, at: int) -> Step:
        """Return the step that pushes a name's value."""
        if numbers := self._locals.get(name):
            return Step("local", numbers[-1], at)
        return Step("value", self.global_value(name, at), at)

    def global_value(self, name: str, at: int) -> Value:
        """Return what a name means outside all modules."""
        if name in self.values:
            return self.values[name]
        return self.undeclared.setdefault(name, Use(Domain(name, at)))

    def add_local(self, name: str, at: int) -> Step:
        """Declare a local variable, and return the step that pushes its value."""
        self._count += 1
        self._locals.setdefault(name, []).append(self._count)
        self.open.append(name)
        return Step("local", self._count, at)

    def close(self, kept: int) -> None:
        """End all local variables but the first `kept`."""
        while len(self.open) > kept:
            self._locals[self.open.pop()].pop()


class FormulaParser:
    """`*` multiplies, marks a complement and gives a count, so what follows it decides."""

    def __init__(self, tokens: Tokens, scope: Scope, modules: Collection[str]) -> None:
        self._tokens = tokens
        self._scope = scope
        self._modules = modules
        self._processes = _brackets_around_processes(tokens.texts)

    def starts_process(self, ahead: int = 0) -> bool:
        """Tell whether a coming token begins a process, and not a formula."""
        token, at = self._tokens.peek(ahead), self._tokens.at + ahead
        if token in self._modules and self._tokens.peek(ahead + 1) == "(":
            return not (self._scope.declares(token) and at + 1 in self._processes)
        return token in OPENS_SPECIES or token in ("constant", "new") or at in self._processes

    def formula(
        self, *, count: bool = False, name: Callable[[str, int], Step] | None = None
    ) -> Formula:
        """Parse a formula. A `count` ends at the '*' before its process.

        `name` takes the place of looking names up.
        """
        tokens = self._tokens
        steps: Formula = []
        # Operators that wait for their right side, with their precedence. A '(' has 0.
        waiting: list[tuple[int, Step]] = []
        sizes: list[int] = []

        def release(precedence: int) -> None:
            while waiting and waiting[-1][0] >= precedence:
                steps.append(waiting.pop()[1])

        while True:
            at = tokens.at
            if tokens.accept("-"):
                waiting.append((_PREFIX_PRECEDENCE, Step("prefix", "-", at)))
                continue
            if tokens.accept("("):
                waiting.append((0, Step("tuple", 0, at)))
                sizes.append(1)
                tokens.check_depth(len(sizes))
                continue
            steps.append(self._operand(name or self._scope.look_up))
            steps += self.marks(in_formula=True) if sizes or not count else []
            while sizes and tokens.accept(")"):
                release(1)
                opener, size = waiting.pop()[1], sizes.pop()
                steps += [opener._replace(argument=size)] if size > 1 else []
            sign, at = tokens.peek(), tokens.at
            if sizes and tokens.accept(","):
                release(1)
                sizes[-1] += 1
            elif sign in _PRECEDENCE and (sizes or not (sign == "*" and self.starts_process(1))):
                # Powers group from the right, and the others from the left.
                release(_PRECEDENCE[sign] + (sign == "**"))
                waiting.append((_PRECEDENCE[sign], Step("infix", tokens.take(), at)))
            elif sizes:
                raise tokens.expected("an operator, ',' or ')'")
            else:
                release(1)
                return steps

    def marks(self, *, in_formula: bool = False) -> Formula:
        """Parse the '^' and '*' after a domain, and pass over a rate factor."""
        tokens = self._tokens
        steps: dict[str, Step] = {}
        while (mark := tokens.peek()) in ("^", "*") and mark not in steps:
            if mark == "*" and in_formula and not steps and self._starts_operand(1):
                break
            steps[mark] = Step("mark", mark, tokens.at)
            tokens.take()
            if mark == "^" and not self.starts_process() and tokens.accept("("):
                self._skip_factor()
        return list(steps.values())

    def ignored_formula(self) -> None:
        """Pass over a formula whose value does not matter, such as a rate."""
        self.formula(count=True, name=lambda name, at: Step("value", 0.0, at))

    def _unknown_call(self) -> Mistake:
        """Describe the next token, which is called and is no module."""
        name = self._tokens.peek()
        hint = did_you_mean(name[:60], list(self._modules)[:2000]) or (
            " A module is declared before it is called, and functions cannot be read."
        )
        return self._tokens.mistake(f"There is no module {quoted(name)}.{hint}")

    def _skip_factor(self) -> None:
        depth = 1
        while depth:
            if self._tokens.peek() in ("", ">", "}", "]"):
                raise self._tokens.expected("')' after the toehold's rate factor")
            depth += {"(": 1, ")": -1}.get(self._tokens.take(), 0)

    def _starts_operand(self, ahead: int) -> bool:
        token = self._tokens.peek(ahead)
        operand = token in ("(", "-") or is_name(token) or is_number(token)
        return bool(operand) and not self.starts_process(ahead)

    def _operand(self, name: Callable[[str, int], Step]) -> Step:
        tokens = self._tokens
        token, at = tokens.peek(), tokens.at
        if is_number(token) and not self._scope.is_local(token):
            return Step("value", float(tokens.take()), at)
        called = tokens.peek(1) == "(" and not self.starts_process(1)
        if called and is_name(token) and not self._scope.declares(token):
            if token in self._modules:
                raise tokens.expected("a number or a domain")
            raise self._unknown_call()
        return name(tokens.name("a number, a name or '('"), at)


def _brackets_around_processes(texts: list[str]) -> set[int]:
    """Return each '(' that holds a species, a call or a '|', however deep, and so is no formula."""
    found: set[int] = set()
    openers: list[int] = []
    for at, token in enumerate(texts):
        if token == ")" and openers:
            if openers.pop() in found and openers:
                found.add(openers[-1])
        elif openers and (token in OPENS_SPECIES or token == "|"):
            found.add(openers[-1])
        elif token == "(":
            if openers and is_name(texts[at - 1]):
                found.add(openers[-1])
            openers.append(at)
    # A bracket that is never closed is taken for a process if it holds the start of one.
    for inner, outer in zip(reversed(openers), reversed(openers[:-1]), strict=False):
        if inner in found:
            found.add(outer)
    return found
