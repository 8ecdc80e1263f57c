"""Complexes as flat integer arrays, and their canonical form.

A structure is a cycle of positions. Each holds a domain code or a nick, and the last is always a
nick. Outside the kernel a complex is its canonical kernel string.
"""

from hashlib import blake2b
from typing import Final

NICK: Final = 0
UNPAIRED: Final = -1


class Structure:
    """Domain codes (the complement of `code` is `code ^ 1`) and the partner of each position."""

    def __init__(self, codes: list[int], pairs: list[int]) -> None:
        self.codes = codes
        self.pairs = pairs

    def starting_at(self, first: int) -> "Structure":
        """Rotate so that position `first`, which must follow a nick, comes first."""
        if first == 0:
            return self
        size = len(self.codes)
        pairs = self.pairs[first:] + self.pairs[:first]
        for at in range(size):
            partner = pairs[at]
            if partner != UNPAIRED:
                pairs[at] = partner - first if partner >= first else partner - first + size
        return Structure(self.codes[first:] + self.codes[:first], pairs)

    def beside(self, other: "Structure") -> "Structure":
        """Return both structures as one, not yet connected, whose exterior loop has two nicks."""
        offset = len(self.codes)
        pairs = self.pairs + other.pairs
        for at in range(offset, len(pairs)):
            if pairs[at] != UNPAIRED:
                pairs[at] += offset
        return Structure(self.codes + other.codes, pairs)


class Alphabet:
    """Translates between kernel strings and structures, for one set of domains.

    Codes ascend with the domains' names, so every alphabet agrees on the least rotation.
    """

    def __init__(self, lengths: dict[str, int]) -> None:
        self.names: list[str] = ["+", "+"]
        self.lengths: list[int] = [0, 0]
        for name in sorted(lengths):
            self.names += [name, name + "*"]
            self.lengths += [lengths[name], lengths[name]]
        self._openers = [name + "(" for name in self.names]
        # A negative code marks the token that opens a pair.
        self._codes: dict[str, int] = {"+": NICK}
        self._digits: dict[str, str] = {}
        for code in range(2, len(self.names)):
            self._codes[self.names[code]] = code
            self._codes[self._openers[code]] = -code
            digits = str(self.lengths[code])
            self._digits[self.names[code]] = self._digits[self._openers[code]] = digits

    def parse(self, kernel: str) -> Structure:
        """Read a well-formed kernel string whose tokens are parted by single spaces."""
        tokens = kernel.split(" ")
        size = len(tokens) + 1
        codes = [NICK] * size
        pairs = [UNPAIRED] * size
        innermost = UNPAIRED
        for at in range(size - 1):
            token = tokens[at]
            if token == ")":
                # Until it is closed, an opener's entry links to the opener around it.
                opener = innermost
                innermost = pairs[opener]
                codes[at] = codes[opener] ^ 1
                pairs[at] = opener
                pairs[opener] = at
                continue
            code = self._codes[token]
            if code < 0:
                pairs[at] = innermost
                innermost = at
                code = -code
            codes[at] = code
        return Structure(codes, pairs)

    def to_kernel(self, structure: Structure) -> str:
        """Return the canonical kernel string of a connected structure."""
        codes = structure.codes
        pairs = structure.pairs
        size = len(codes)
        first = _least_rotation(codes, pairs)
        tokens = [")"] * (size - 1)
        at = first
        for offset in range(size - 1):
            partner = pairs[at]
            if partner == UNPAIRED:
                tokens[offset] = self.names[codes[at]]
            elif (partner - first if partner >= first else partner - first + size) > offset:
                tokens[offset] = self._openers[codes[at]]
            at = at + 1 if at + 1 < size else 0
        return " ".join(tokens)

    def canonical(self, kernel: str) -> str:
        """Return the least rotation of a well-formed, connected kernel string."""
        return self.to_kernel(self.parse(kernel))

    def spell_lengths(self, kernel: str) -> str:
        """Return the length of each domain that a kernel string names, in order."""
        digits = self._digits
        return " ".join([digits[word] for word in kernel.split(" ") if word != ")" and word != "+"])

    def hash(self, kernel: str) -> bytes:
        """Return the key of the complex with this canonical kernel string."""
        return form_hash(kernel, self.spell_lengths(kernel))

    def describe(self, kernels: list[str]) -> tuple[list[str], list[bytes]]:
        """Return the spelled lengths and the key of each of these canonical kernel strings."""
        lengths = [self.spell_lengths(kernel) for kernel in kernels]
        return lengths, [form_hash(kernels[at], lengths[at]) for at in range(len(kernels))]


def form_hash(kernel: str, lengths: str) -> bytes:
    """Return the 128-bit key of a canonical form. Stored libraries depend on this."""
    return blake2b((kernel + "\n" + lengths).encode(), digest_size=16).digest()


def resting_set_hash(member_hashes: list[bytes]) -> bytes:
    """Return the key of a resting set. Stored libraries depend on this."""
    return blake2b(b"".join(sorted(member_hashes)), digest_size=16).digest()


def split(structure: Structure) -> list[Structure]:
    """Cut a structure at the first loop that has two nicks, if there is one."""
    codes = structure.codes
    pairs = structure.pairs
    size = len(codes)
    outer_nicks = [UNPAIRED] * size
    nick = UNPAIRED
    for at in range(size):
        partner = pairs[at]
        if partner > at:
            outer_nicks[at] = nick
            nick = UNPAIRED
        elif partner != UNPAIRED:
            nick = outer_nicks[partner]
        elif codes[at] == NICK:
            if nick != UNPAIRED:
                return _cut(structure, nick + 1, at + 1)
            nick = at
    return [structure]


def _cut(structure: Structure, start: int, stop: int) -> list[Structure]:
    codes = structure.codes
    pairs = structure.pairs
    inner = [at if at == UNPAIRED else at - start for at in pairs[start:stop]]
    outer = [at if at < start else at - stop + start for at in pairs[:start] + pairs[stop:]]
    return [Structure(codes[start:stop], inner), Structure(codes[:start] + codes[stop:], outer)]


def _least_rotation(codes: list[int], pairs: list[int]) -> int:
    """Return where the least rotation starts, comparing codes and then distances to partners.

    Two candidates race, and the loser skips all that it has matched, so this is linear even for
    a symmetric polymer. A nick has the least code, so only nicks are candidates.
    """
    size = len(codes)
    best = _next_nick(codes, 0)
    rival = _next_nick(codes, best + 1)
    matched = 0
    while rival < size and matched < size:
        left = best + matched if best + matched < size else best + matched - size
        right = rival + matched if rival + matched < size else rival + matched - size
        order = codes[left] - codes[right]
        if order == 0:
            order = _span(pairs, left, size) - _span(pairs, right, size)
        if order == 0:
            matched += 1
            continue
        if order < 0:
            rival = _next_nick(codes, rival + matched + 1)
        else:
            best, rival = rival, _next_nick(codes, max(best + matched, rival) + 1)
        matched = 0
    return best + 1 if best + 1 < size else 0


def _next_nick(codes: list[int], at: int) -> int:
    while at < len(codes) and codes[at] != NICK:
        at += 1
    return at


def _span(pairs: list[int], at: int, size: int) -> int:
    partner = pairs[at]
    if partner == UNPAIRED:
        return 0
    return partner - at if partner > at else partner - at + size
