"""Reads what a sweep varies, and lists its cases."""

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, TypeAlias

from pepperdb import units
from pepperdb.chemistry.model import rates_named
from pepperdb.chemistry.system import Species
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.formats.readers.bounds import MAX_DOMAIN_LENGTH
from pepperdb.formats.readers.source import load
from pepperdb.operations.variants import Original
from pepperdb.queries.filters import several

Value: TypeAlias = float | str
Cases: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Value]]

MOST_CASES = 100_000
_CONDITIONS = {"temperature": "°C", "sodium": "M", "magnesium": "M"}
# A bare number in a file is in nM. One below this was more likely meant in molar.
_LEAST_BARE = 1e-4


@dataclass(frozen=True)
class Variable:
    """Something that differs between cases: a species' amount, a domain's length or a condition."""

    name: str
    kind: Literal["amount", "length", "condition"]
    subject: Species | str

    @property
    def unit(self) -> str:
        """The unit in which it is shown. Inside pepperdb an amount is in molar."""
        return {"amount": "nM", "length": "nt"}.get(self.kind) or _CONDITIONS[self.name]


@dataclass(frozen=True)
class Table:
    """The cases of a sweep. Each row has a value for each variable."""

    variables: list[Variable]
    rows: list[tuple[float, ...]]

    def of_kind(self, kind: str, row: tuple[float, ...]) -> dict[Any, float]:
        """Return a row's amounts by species, its lengths by domain, or its conditions by name."""
        pairs = zip(self.variables, row, strict=True)
        return {variable.subject: value for variable, value in pairs if variable.kind == kind}


def read_table(
    original: Original, vary: Mapping[str, Iterable[Value]], cases: Cases | None
) -> Table:
    """Return each of the `cases` with each combination of `vary`, whose last changes fastest."""
    tables = [] if cases is None else [_listed(original, cases)]
    for name, values in vary.items():
        variable = _variable(original, name)
        rows = [(_value(original, variable, each),) for each in several(values)]
        if not rows:
            raise InputError(f"`vary` gives no values for {name}.")
        tables.append(Table([variable], list(rows)))
    if not tables:
        raise InputError("There is nothing to sweep: give `vary` or `cases`.")
    variables = [variable for table in tables for variable in table.variables]
    seen = set()
    for variable in variables:
        if (key := getattr(variable.subject, "kernel", (variable.kind, variable.subject))) in seen:
            raise InputError(f"{variable.name} is varied twice.")
        seen.add(key)
    if (count := math.prod(len(table.rows) for table in tables)) > MOST_CASES:
        raise InputError(f"That makes {count:,} cases, and a sweep has at most {MOST_CASES:,}.")
    return Table(variables, [sum(parts, ()) for parts in product(*(t.rows for t in tables))])


def _listed(original: Original, cases: Cases) -> Table:
    in_file = isinstance(cases, str | os.PathLike)
    if isinstance(cases, str | os.PathLike):
        names, lines = _from_file(cases)
    else:
        names, lines = _from_mappings(list(cases))
    try:
        variables = [_variable(original, name) for name in names]
    except InputError as error:
        raise type(error)(f"In the header of `cases`: {error}") from None
    rows = []
    for place, values in lines.items():
        if len(values) != len(names):
            raise InputError(f"{place}: expected a value for each of {', '.join(names)}.")
        pairs = zip(variables, values, strict=True)
        try:
            rows.append(tuple(_value(original, *pair, bare=in_file) for pair in pairs))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return Table(variables, rows)


def _from_file(path: str | os.PathLike[str]) -> tuple[list[str], dict[str, list[Value]]]:
    """Return the header, and the cells of each other line under its place."""
    source = load(path)
    # No name holds any of these, so the header tells which one a spreadsheet has used.
    first = source.text.lstrip().partition("\n")[0]
    separator = next((each for each in ",;\t" if each in first), ",")
    text = io.StringIO(source.text, newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    try:
        lines = {f"{source.name}, line {reader.line_num}": row for row in reader if any(row)}
    except csv.Error as error:
        raise InputError(f"{source.name}, line {reader.line_num}, is not CSV: {error}.") from None
    if len(lines) < 2:
        raise InputError(
            f"{source.name} needs a line that names what is varied, and then one for each case."
        )
    for cells in lines.values():
        while not cells[-1]:
            cells.pop()
    header = lines.pop(next(iter(lines)))
    # A sweep's own CSV marks a column of amounts so, if the same species is also a result.
    names = [name.strip().removeprefix("'").removesuffix(":initial") for name in header]
    return names, {place: list(cells) for place, cells in lines.items()}


def _from_mappings(cases: list[Mapping[str, Value]]) -> tuple[list[str], dict[str, list[Value]]]:
    if not cases or not all(isinstance(case, Mapping) and case for case in cases):
        raise InputError("`cases` is a CSV file, or a mapping from names to values for each case.")
    names = list(dict.fromkeys(name for case in cases for name in case))
    return names, {
        f"Case {number}": [case[name] for name in names if name in case]
        for number, case in enumerate(cases, 1)
    }


def _variable(original: Original, name: str) -> Variable:
    name = str(name).strip()
    system = original.system
    if not any(each.name == name for each in system.species):
        if name in _CONDITIONS:
            return Variable(name, "condition", name)
        if name.startswith("length:"):
            return Variable(name, "length", _domain(original, name[7:].strip().removesuffix("*")))
        if name in system.lengths():
            raise InputError(f"{name} is a domain. To vary its length, write length:{name}.")
    return Variable(name, "amount", original.find(name))


def _domain(original: Original, name: str) -> str:
    domains = {domain.name: domain for domain in original.system.domains}
    if name not in domains:
        raise NotFoundError(f"There is no domain {name!r}.{did_you_mean(name, domains)}")
    if domains[name].sequence and rates_named(original.status.model.rates).thermodynamic:
        raise InputError(
            f"The rates follow the sequence of {name}, which fixes its length. "
            "To vary the length, declare the domain without a sequence."
        )
    return name


def _value(original: Original, variable: Variable, given: Value, bare: bool = False) -> float:
    """Read one value. With `bare`, an amount that has no unit is in nM."""
    name, number = variable.name, units.number(given)
    if variable.kind == "length":
        if not (1 <= number <= MAX_DOMAIN_LENGTH and number.is_integer()):
            raise InputError(f"{name} is a whole number of nucleotides from 1, not {given!r}.")
        return number
    if variable.kind == "amount":
        in_nanomolar = bare and number >= _LEAST_BARE
        return units.molar(f"{given}nM" if in_nanomolar else given, name)
    if math.isnan(number):
        if name == "temperature":
            raise InputError(f"The temperature is a number in °C, such as 37, not {given!r}.")
        number = units.molar(given, name)
    original.status.model.replace(**{name: number})  # The model refuses what it cannot follow.
    if not rates_named(original.status.model.rates).thermodynamic:
        raise InputError(f"`{name}` needs `rates='thermo'`. Enumerate the project with those.")
    return number
