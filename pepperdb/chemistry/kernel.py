"""Kernel notation, in which `a b( + t* )` is two strands that pair at `b`.

A token is a domain (`a`, or its complement `a*`), a domain that opens a pair (`a(`), the `)` that
stands for its partner, or the `+` between two strands.
"""

from collections.abc import Container
from typing import Final

# The pattern of a name, whether of a domain, a strand or a complex.
NAME: Final = r"[\w.-]+"
# A complex without a name is called `e` and at least this many hex digits of its hash.
NAME_DIGITS: Final = 8


def complement(domain: str) -> str:
    """Return the name of the domain that pairs with this one."""
    return domain[:-1] if domain.endswith("*") else domain + "*"


def domains_of(kernel: str) -> list[str]:
    """Return the unstarred name of each domain that a kernel string spells out, in order."""
    return [token.rstrip("*(") for token in kernel.split() if token != "+" and token != ")"]


def strand_count(kernel: str) -> int:
    """Return the size of a complex."""
    return kernel.count("+") + 1


def strands_of(kernel: str) -> list[str]:
    """Return the strands of a well-formed kernel string, each as its domains parted by blanks."""
    words = []
    openers = []
    for token in kernel.split(" "):
        if token[-1] == "(":
            token = token[:-1]
            openers.append(token)
        words.append(complement(openers.pop()) if token == ")" else token)
    return " ".join(words).split(" + ")


def generated_name(digits: str, rivals: list[str], taken: Container[str]) -> str:
    """Name a complex by the hex digits of its hash.

    The name has enough digits to differ from each of the hashes in `rivals`, and is not `taken`.
    """
    name = "e" + digits[:NAME_DIGITS]
    while name in taken or any(rival.startswith(name[1:]) for rival in rivals):
        name += digits[len(name) - 1 : len(name)] or "_"
    return name
