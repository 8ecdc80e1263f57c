"""The values of a program, and the formulas that give them."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final, Literal, NamedTuple, TypeAlias

from pepperdb.formats.readers.visual_dsd.tokens import Tokens


@dataclass(eq=False, slots=True)
class Domain:
    """One domain. Each evaluation of `new` makes another, so `name` may differ from `written`.

    `at` is the token that declares it, or that first uses it.
    """

    written: str
    at: int
    sequence: str | None = None
    name: str = ""


@dataclass(frozen=True, slots=True)
class Use:
    """A domain with the marks that it has gathered on its way through calls."""

    domain: Domain
    starred: bool = False
    toehold: bool = False


Value: TypeAlias = "float | Use | tuple[Value, ...]"


class Step(NamedTuple):
    """One step of a formula, which works on a stack of values. `at` is its token.

    The argument is the value to push, the number of a local variable, the size of a tuple, or the
    sign of an operator. The marks are "^" and "*", and the only prefix is "-".
    """

    kind: Literal["value", "local", "tuple", "mark", "prefix", "infix"]
    argument: Any
    at: int


# Steps come in postfix order, so that no depth of brackets needs recursion.
Formula: TypeAlias = list[Step]
# The values of a module's parameters and fresh domains during one call, by their number.
Frame: TypeAlias = dict[int, Value]

_OPERATORS: Final[dict[str, Callable[[float, float], float]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": math.fmod,
    "**": math.pow,
}


class Calculator:
    """Works out formulas. `numbered` gives the domain whose name is a number."""

    def __init__(self, tokens: Tokens, numbered: Callable[[str, int], Value]) -> None:
        self._tokens = tokens
        self._numbered = numbered

    def value(self, formula: Formula, frame: Frame) -> Value:
        """Return the value of a formula."""
        stack: list[Value] = []
        for kind, argument, at in formula:
            if kind == "value":
                stack.append(argument)
            elif kind == "local":
                stack.append(frame[argument])
            elif kind == "tuple":
                stack[-argument:] = [tuple(stack[-argument:])]
            elif kind == "mark":
                use = self.as_domain(stack[-1], at)
                starred = use.starred != (argument == "*")
                stack[-1] = Use(use.domain, starred, use.toehold or argument == "^")
            elif kind == "prefix":
                stack[-1] = -self.as_number(stack[-1], at)
            else:
                right = self.as_number(stack.pop(), at)
                stack[-1] = self._apply(argument, self.as_number(stack[-1], at), right, at)
        return stack[0]

    def as_number(self, value: Value, at: int) -> float:
        """Check that a value is a number."""
        if isinstance(value, float):
            return value
        hint = ""
        if isinstance(value, Use):
            name = value.domain.written[:60]
            hint = f" A name is a domain unless it is declared earlier, as in 'def {name} = 10'."
        raise self._tokens.mistake(f"Expected a number, not {_described(value)}.{hint}", at)

    def as_domain(self, value: Value, at: int) -> Use:
        """Check that a value is a domain. A whole number names one."""
        if isinstance(value, float) and 0 <= value < 1e15 and value.is_integer():
            value = self._numbered(str(int(value)), at)
        if not isinstance(value, Use):
            raise self._tokens.mistake(f"Expected one domain, not {_described(value)}.", at)
        return value

    def bind(self, pattern: Formula, value: Value, frame: Frame, at: int) -> None:
        """Give the variables of a parameter their values, unpacking tuples."""
        stack = [value]
        for kind, argument, _ in reversed(pattern):
            value = stack.pop()
            if kind == "local":
                frame[argument] = value
            elif isinstance(value, tuple) and len(value) == argument:
                stack += value
            else:
                message = (
                    f"Expected a tuple of {argument} as this argument, not {_described(value)}."
                )
                raise self._tokens.mistake(message, at)

    def _apply(self, sign: str, left: float, right: float, at: int) -> float:
        if right == 0 and sign in "/%":
            raise self._tokens.mistake("This is a division by zero.", at)
        try:
            return _OPERATORS[sign](left, right)
        except (ArithmeticError, ValueError):
            message = f"{left:g} {sign} {right:g} is not a finite number."
            raise self._tokens.mistake(message, at) from None


def _described(value: Value) -> str:
    if isinstance(value, Use):
        return f"the domain {value.domain.written[:60]}"
    return f"a tuple of {len(value)}" if isinstance(value, tuple) else f"the number {value:g}"
