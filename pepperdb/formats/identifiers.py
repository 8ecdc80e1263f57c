"""Names for formats that allow only letters, digits and underscores."""

import re
from collections.abc import Iterable

_VALID = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_FORBIDDEN = re.compile(r"[^A-Za-z0-9_]")


class Identifiers:
    """Maps names to identifiers, one to one. A name that is allowed stays as it is.

    Only the `declared` names can collide, so the generated ones need not be kept.
    """

    def __init__(self, declared: Iterable[str], reserved: Iterable[str]) -> None:
        self.changed: dict[str, str] = {}
        self._reserved = frozenset(reserved)
        names = sorted(declared)
        self._taken = {*names, *self._reserved}
        self._counts: dict[str, int] = {}
        for name in names:
            self.of(name)

    def of(self, name: str) -> str:
        """Return the identifier of a species."""
        if _VALID.fullmatch(name) and name not in self._reserved:
            return name
        if name not in self.changed:
            plain = _FORBIDDEN.sub("_", name)
            self.changed[name] = self.fresh(plain if plain[0].isalpha() else f"x_{plain}")
        return self.changed[name]

    def fresh(self, wanted: str) -> str:
        """Return an identifier that nothing else has: `wanted`, or that with a number."""
        identifier = wanted
        while identifier in self._taken:
            self._counts[wanted] = self._counts.get(wanted, 1) + 1
            identifier = f"{wanted}_{self._counts[wanted]}"
        self._taken.add(identifier)
        return identifier

    def side(self, names: Iterable[str]) -> str:
        """Return one side of a reaction."""
        return " + ".join(map(self.of, names))
