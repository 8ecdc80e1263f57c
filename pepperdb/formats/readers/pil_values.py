"""The values in PIL statements: lengths, sequences, concentrations and rates."""

import math
import re

from pepperdb.chemistry.sequences import ALPHABET, informative, reverse_complement
from pepperdb.errors import did_you_mean
from pepperdb.formats.readers.bounds import MAX_DOMAIN_LENGTH
from pepperdb.formats.readers.declarations import Amount, DomainLine
from pepperdb.formats.readers.lines import Line, quoted
from pepperdb.units import NUMBER, SECONDS, molar_power, shifted

_LENGTHS = {"short": 5, "long": 15}
# What scripts print for a missing number, and is also a run of IUPAC letters.
_MISSING = ("NAN", "NA")
_CONSTANT = {"initial": False, "i": False, "constant": True, "c": True}
_TIMES = SECONDS | {"sec": 1.0, "min": 60.0, "hr": 3600.0}
_UNITS = "M, mM, uM, nM or pM"
_AMOUNT = re.compile(rf"@\s*([^\W\d]*)\s*({NUMBER})?\s*")


def read_length(line: Line, word: str, start: int) -> int:
    """Read a number of nucleotides."""
    digits = word.lower().removesuffix("nt").removesuffix(".0")
    if digits in _LENGTHS:
        return _LENGTHS[digits]
    if not (digits.isascii() and digits.isdigit()):
        expected = "Expected a length (a whole number, 'short' or 'long')"
        raise line.mistake(
            f"{expected}, not {quoted(word)}.{did_you_mean(word[:9], _LENGTHS)}", word, start
        )
    if len(digits) > 18 or int(digits) > MAX_DOMAIN_LENGTH:
        bounds = f"A length is from 0 to {MAX_DOMAIN_LENGTH:,} nucleotides"
        raise line.mistake(f"{bounds}, not {quoted(word)}.", word, start)
    return int(digits)


def read_domain(line: Line, start: int, name: str, length_first: bool = False) -> DomainLine:
    """Read a length, a sequence or both. `name` is starred if the sequence is the complement's."""
    words = line.text[start:].replace(":", " ").split()
    length = read_length(line, words.pop(0), start) if length_first and words else None
    pieces = []
    for word in words:
        bases = word.upper().removeprefix("5'").removesuffix("3'").strip("-")
        if length is not None and word == "nt":
            continue
        if bases and ALPHABET.issuperset(bases):
            pieces.append(bases)
        elif word.isalpha() and word.lower() not in _LENGTHS:
            odd = next(char for char in word if char.upper() not in ALPHABET)
            raise line.mistake(
                f"Expected a length or a sequence for {name}, but {quoted(odd)} in {quoted(word)} "
                f"is not a nucleotide.{did_you_mean(word, _LENGTHS)}",
                word,
                start,
            )
        elif length is not None:
            raise line.mistake(f"Unexpected {quoted(word)} after the length.", word, start)
        else:
            length = read_length(line, word, start)
    sequence = "".join(pieces)
    if length is None and not sequence:
        raise line.mistake(f"Expected a length or a sequence for {name}.", start=start)
    if length is None and sequence in _MISSING:
        message = f"{quoted(words[0])} looks like a missing value. If it is the bases of {name}"
        raise line.mistake(f"{message}, add ': {len(sequence)}'.", words[0], start)
    if length is not None and sequence and length != len(sequence):
        message = f"The sequence of {name} has {len(sequence)} bases, but its length is {length}."
        raise line.mistake(message, start=start)
    if len(sequence) > MAX_DOMAIN_LENGTH:
        raise line.mistake(f"A domain has at most {MAX_DOMAIN_LENGTH:,} bases.", start=start)
    known = informative(reverse_complement(sequence) if name.endswith("*") else sequence)
    written = tuple(words) if length is None else ()
    return DomainLine(line, name.removesuffix("*"), length or len(sequence), known, written)


def read_amount(line: Line, start: int) -> Amount:
    """Read the concentration whose '@' is at column `start`, if the line goes on that far."""
    match = _AMOUNT.match(line.text, start)
    if not match:
        return Amount()
    keyword, number, unit = match[1], match[2], line.text[match.end() :]
    if keyword.lower() not in _CONSTANT:
        word = "".join(line.text[start + 1 :].split()[:1])
        hint = did_you_mean(word, ("initial", "constant"))
        message = f"Expected 'initial' or 'constant' after '@', not {quoted(word)}.{hint}"
        raise line.mistake(message, word, start)
    if number is None:
        word = "".join(unit.split()[:1])
        found = f", not {quoted(word)}" if word else ""
        raise line.mistake(f"Expected a concentration such as '100 nM'{found}.", word, match.end())
    power = molar_power(unit) if unit or float(number) else 0
    if power is None:
        message = f"Expected a unit ({_UNITS}) after {number}"
        message += f", not {quoted(unit)}." if unit else "."
        if unit[:1] == ",":
            message += " Write numbers with a decimal point and no commas."
        raise line.mistake(message, unit, match.end())
    value = shifted(number, power)
    if not 0 <= value < 1e200:
        fault = "negative" if value < 0 else "out of range"
        raise line.mistake(f"The concentration {number} {unit} is {fault}.", number, start)
    return Amount(value, _CONSTANT[keyword.lower()])


def read_rate(line: Line, start: int, stop: int, order: int) -> float:
    """Read a rate constant, with its unit and perhaps an error, in molar and seconds."""
    text = line.text[start:stop].strip()
    match = re.match(rf"({NUMBER})\s*(?:\+/?-\s*(?:{NUMBER}|inf))?", text)
    if not match:
        raise line.mistake(f"Expected a rate constant, not {quoted(text)}.", text, start)
    unit = text[match.end() :].strip()
    lead, *parts = "".join(unit.split()).split("/")
    powers = [power for part in parts[:-1] if (power := molar_power(part)) is not None]
    if lead or not len(parts) == len(powers) + 1 == order or parts[-1].lower() not in _TIMES:
        reactants = "one reactant" if order == 1 else "two reactants"
        found = f", not {quoted(unit)}" if unit else ""
        message = f"With {reactants}, expected a unit such as '{'/M' * (order - 1)}/s'{found}."
        raise line.mistake(message, unit, start)
    rate = shifted(match[1], -sum(powers)) / _TIMES[parts[-1].lower()]
    if not 0 < rate < math.inf:
        message = f"A rate constant is a finite number above 0, not {quoted(match[1])}."
        raise line.mistake(message, match[1], start)
    return rate
