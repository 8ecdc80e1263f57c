"""What seesaw circuits keep of Mathematica, in which they are written: lists and arithmetic."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator

from pepperdb.errors import did_you_mean
from pepperdb.formats.readers.bounds import MAX_PROGRAM_CHARACTERS
from pepperdb.formats.readers.comments import without_comments
from pepperdb.formats.readers.lines import Line, check_size, quoted
from pepperdb.formats.readers.source import InputText

# What comes between statements: separators, the braces and name of a list, and loading a package.
_BETWEEN = re.compile(r"(?:[\s,;{}]++|\w++\s*+=\s*+\{|<<[^\n;]*+|(?:Needs|Get)\[[^]\n]*+\])*+")
_MARK = re.compile(r"[][(){},;]|\n\s*+")
_KEYWORD = re.compile(r"(?i)(?:(?:in|out)put *\(|(?:seesaw\w*|conc|reporter|inputfanout) *\[)")
_TOKEN = re.compile(r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)|([^\W\d]\w*)|\S")
_LONGEST_FORMULA = 400
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def split_statements(source: InputText) -> Iterator[Line]:
    """Yield each statement as a line, though it may share one with others or take several."""
    text = without_comments(source, "#")
    check_size(source.name, text, MAX_PROGRAM_CHARACTERS)
    start = stop = 0
    number = 1
    while (between := _BETWEEN.match(text, stop)) and between.end() < len(text):
        number += text.count("\n", start, between.end())
        start, stop = between.end(), _end_of_statement(text, between.end())
        yield Line(source.name, number, " ".join(text[start:stop].split()))


def _end_of_statement(text: str, start: int) -> int:
    depth = 0
    for mark in _MARK.finditer(text, start):
        sign = mark[0][0]
        if sign in "[({":
            depth += 1
        elif depth and sign in "])}":
            depth -= 1
        # A keyword at the start of a line ends a statement that lacks a closing bracket.
        elif sign in ",;}\n" and (not depth or (sign == "\n" and _KEYWORD.match(text, mark.end()))):
            return mark.start()
    return len(text)


def substituted(line: Line, formula: str, variables: dict[str, str]) -> str:
    """Return a formula in Python's notation, with no variable left but c."""
    words: list[str] = []
    for match in _TOKEN.finditer(formula.replace("×", "*")):
        number, name = match.groups()
        if number:
            word = repr(min(float(number.replace("*^", "e")), 1e300))
        elif name == "c" or name in variables:
            word = f"({variables.get(name, name)})"
        elif match[0] in "+-*/^()":
            word = match[0].replace("^", "**")
        else:
            hint = did_you_mean(match[0][:40], list(variables)[:2000])
            if name and not hint:
                hint = f" Give it a value on an earlier line, as in '{name[:40]} = 0.9'."
            message = f"Expected arithmetic on numbers and c, not {quoted(match[0])}."
            raise line.mistake(message + hint, match[0], max(0, line.text.rfind(formula)))
        # Two factors side by side are multiplied. Two bare numbers are more likely a slip.
        if words and words[-1][-1] not in "+-*/(" and word[0] not in "+-*/)":
            words.append(" " if number and words[-1][-1] != ")" else "*")
        words.append(word)
        if sum(map(len, words)) > _LONGEST_FORMULA:
            raise line.mistake(f"A formula has at most {_LONGEST_FORMULA} characters.")
    return " ".join(words)


def calculate(line: Line, formula: str, variables: dict[str, str], c: float) -> float:
    """Return the value of a formula, for a value of c."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(float(number)):
                return number
            case ast.Name():
                return c
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](value(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](value(left), value(right))
        raise SyntaxError

    try:
        return value(ast.parse(substituted(line, formula, variables), mode="eval").body)
    except (SyntaxError, ArithmeticError, ValueError, MemoryError):
        message = f"Cannot work out {quoted(formula)}. Expected arithmetic, as in '(1-0.1)*c'."
        raise line.mistake(message, formula) from None
