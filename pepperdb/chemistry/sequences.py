"""Nucleotide sequences and templates, in IUPAC letters."""

from typing import Final

# A letter's index is the set of bases that it allows: A is 1, C is 2, G is 4 and T is 8.
_LETTERS: Final = "-ACMGRSVTWYHKDBN"
_BASES: Final = {letter: bases for bases, letter in enumerate(_LETTERS) if bases} | {"U": 8}
_COMPLEMENTS: Final = str.maketrans("ACGTUMRSVWYHKDBN", "TGCAAKYSBWRDMHVN")

ALPHABET: Final = frozenset(_BASES)


def reverse_complement(sequence: str) -> str:
    """Return the sequence that pairs with this one."""
    return sequence.translate(_COMPLEMENTS)[::-1]


def bases_of(sequence: str) -> list[int]:
    """Return the set of bases that each letter allows, as the sum of A 1, C 2, G 4 and T 8."""
    return [_BASES[letter] for letter in sequence]


def informative(sequence: str | None) -> str | None:
    """Return a sequence only if it says something about some base."""
    return sequence if sequence and sequence.strip("N") else None


def combined(first: str | None, second: str | None) -> str | None:
    """Return what two templates of one length both allow, or raise ValueError."""
    if first is None or second is None or first == second:
        return first or second
    letters = []
    for one, other in zip(first, second, strict=True):
        bases = _BASES[one] & _BASES[other]
        if not bases:
            raise ValueError("the sequences differ")
        letters.append(one if bases == _BASES[one] else _LETTERS[bases])
    return "".join(letters)
