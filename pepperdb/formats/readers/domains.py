"""The domains and composites of an input, and the expansion of any name into plain domains."""

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.sequences import combined
from pepperdb.chemistry.system import Domain, Strand, System
from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.bounds import MAX_DOMAINS, MAX_EXPANSION, MAX_NESTING
from pepperdb.formats.readers.declarations import CompositeLine, Declarations, DomainLine
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, quoted

# A composite's name, and whether it is a strand: the two kinds may share a name.
_Key = tuple[str, bool]


def reverse(domains: list[str]) -> list[str]:
    """Return the complement of a run of domains."""
    return [complement(domain) for domain in reversed(domains)]


class DomainTable:
    """Looks up names. In a complex a domain hides a composite of its name, and that a strand."""

    def __init__(self, found: Declarations, known: System, mistakes: Mistakes, size: int) -> None:
        self.known = {domain.name: domain for domain in known.domains}
        self.domains = dict(self.known)
        self.declared: dict[str, Line] = {}
        self._mistakes = mistakes
        self._broken = found.broken
        self._allowance = MAX_EXPANSION + size
        self._known_strands = {strand.name: list(strand.domains) for strand in known.strands}
        self._composites: dict[_Key, CompositeLine] = {}
        self._expansions: dict[_Key, list[str] | None] = {}
        self._depths: dict[_Key, int] = {}
        for domain in found.domains:
            with mistakes:
                self._declare(domain)
        for composite in found.composites:
            self._composites.setdefault((composite.name, composite.strand), composite)
        for key in self._composites:
            self._resolve(key)
        for domain in found.domains:
            with mistakes:
                self._check_words(domain)
        for composite in found.composites:
            with mistakes:
                self._check(composite)

    def expand(self, name: str, line: Line, start: int) -> list[str]:
        """Return the declared domains that a name, starred or not, stands for."""
        bare = name.removesuffix("*")
        if bare in self.domains:
            return [name]
        key = self._key(bare)
        domains = self._expansions[key] if key else self._known_strands.get(bare)
        if domains is None:
            raise Mistake(line) if key else self._unknown("Domain", bare, line, start)
        self.spend(len(domains), line)
        return domains if name == bare else reverse(domains)

    def strand(self, name: str, line: Line, start: int) -> list[list[str]]:
        """Return the declared domains of each part of a strand."""
        composite = self._composites.get((name, True)) or self._composites.get((name, False))
        if composite:
            if self._expansions[name, composite.strand] is None:
                raise Mistake(line)
            self.spend(len(composite.parts), line)
            return [self.expand(part, line, start) for part in composite.parts]
        if name in self._known_strands:
            self.spend(len(self._known_strands[name]), line)
            return [[domain] for domain in self._known_strands[name]]
        bare = name.removesuffix("*")
        if bare in self.domains or self._key(bare):
            return [self.expand(name, line, start)]
        raise self._unknown("Strand", name, line, start)

    def strands(self) -> dict[str, tuple[Line, Strand]]:
        """Return the declared strands and composites. A strand hides a composite of its name."""
        return {
            name: (self._composites[name, strand].line, Strand(name, tuple(domains)))
            for name, strand in self._composites
            if (domains := self._expansions[name, strand])
            and (strand or (name, True) not in self._composites)
        }

    def length(self, domains: list[str]) -> int:
        """Return the number of nucleotides in a run of declared domains."""
        return sum(self.domains[domain.removesuffix("*")].length for domain in domains)

    def spend(self, count: int, line: Line) -> None:
        """Count expanded domains, so that a short file cannot ask for unbounded work."""
        self._allowance -= count
        if self._allowance < 0:
            message = f"Composite domains expand this input by over {MAX_EXPANSION:,} domains"
            raise InputError(str(line.mistake(f"{message}, the limit.")))

    def _declare(self, new: DomainLine) -> None:
        line, name = new.line, new.name
        old = self.domains.setdefault(name, Domain(name, new.length, new.sequence))
        first = self.declared.setdefault(name, line)
        where = "in the project" if name in self.known else f"at {first}"
        if old.length != new.length:
            message = f"Domain {name} has length {new.length} here, but {old.length} {where}."
            raise line.mistake(message + " One name means one domain: rename one of them.", name)
        try:
            sequence = combined(old.sequence, new.sequence)
            agrees = name not in self.known or self.known[name].sequence in (None, sequence)
        except ValueError:
            agrees = False
        if not agrees:
            here, there = (quoted(domain.sequence or "") for domain in (new, old))
            message = f"Domain {name} has the sequence {here} here, but {there} {where}."
            raise line.mistake(message, name)
        self.domains[name] = Domain(name, new.length, sequence)

    def _check_words(self, domain: DomainLine) -> None:
        """Names such as `t` and `a` are also bases, so 'domain u = t' must not pass for T."""
        line, name, words = domain.line, domain.name, domain.words
        if words and all(w != name and (w in self.domains or self._key(w)) for w in words):
            text = " ".join(words)
            message = (
                f"{quoted(text)} could be the bases of {name}, or stand for other domains. "
                f"For bases add ': {domain.length}'. For domains write 'sup-sequence {name} = ...'."
            )
            if not text.isupper():
                raise line.mistake(message, words[0], max(0, line.text.rfind(text)))
            self._mistakes.warn(line, f"{message} It is read as bases.")

    def _key(self, name: str) -> _Key | None:
        if name not in self.domains:
            for key in ((name, False), (name, True)):
                if key in self._composites:
                    return key
        return None

    def _unknown(self, kind: str, name: str, line: Line, start: int) -> Mistake:
        if name in self._broken:
            return Mistake(line)
        self._broken.add(name)
        choices = [composite for composite, _ in self._composites] + list(self._known_strands)
        if kind == "Domain":
            choices += self.domains
        form = f"length {name[:40]} = 6" if kind == "Domain" else f"strand {name[:40]} = a b"
        hint = did_you_mean(name[:60], choices[:2000]) or f" Declare it, as in '{form}'."
        return line.mistake(f"{kind} {quoted(name)} is not declared.{hint}", name, start)

    def _resolve(self, root: _Key) -> None:
        """Expand a composite after its parts, with a stack, since the input decides the depth."""
        if root in self._expansions:
            return
        stack = [(root, iter(self._composites[root].parts))]
        self._expansions[root] = None
        while stack:
            key, parts = stack[-1]
            for part in parts:
                inner = self._key(part.removesuffix("*"))
                if inner and inner not in self._expansions:
                    self._expansions[inner] = None
                    stack.append((inner, iter(self._composites[inner].parts)))
                    break
            else:
                stack.pop()
                with self._mistakes:
                    self._expansions[key] = self._join(key)
                self._depths.setdefault(key, 0)

    def _join(self, key: _Key) -> list[str]:
        composite = self._composites[key]
        line, start, name = composite.line, composite.start, composite.name
        depth = 0
        for part in composite.parts:
            if inner := self._key(part.removesuffix("*")):
                # Only a composite that is still on the stack has no depth yet.
                if inner not in self._depths:
                    through = "" if inner == key else f", through {inner[0]}"
                    raise line.mistake(f"{name} contains itself{through}.", inner[0], start)
                depth = max(depth, self._depths[inner])
        if depth >= MAX_NESTING:
            raise line.mistake(f"{name} is nested over {MAX_NESTING:,} deep, the limit.", name)
        self._depths[key] = depth + 1
        return self._flatten(composite)

    def _flatten(self, composite: CompositeLine) -> list[str]:
        domains: list[str] = []
        sound = True
        for part in composite.parts:
            try:
                domains += self.expand(part, composite.line, composite.start)
            except Mistake as mistake:
                self._mistakes.add(mistake)
                sound = False
            if len(domains) > MAX_DOMAINS:
                message = f"{composite.name} expands to over {MAX_DOMAINS:,} domains, the limit."
                raise composite.line.mistake(message, composite.name)
        if not sound:
            raise Mistake(composite.line)
        return domains

    def _check(self, composite: CompositeLine) -> None:
        line, name = composite.line, composite.name
        first = self._composites[name, composite.strand]
        domains = self._expansions[name, composite.strand]
        if domains is None:
            return
        if composite is not first and self._flatten(composite) != domains:
            here, there = (quoted(" ".join(each.parts)) for each in (composite, first))
            raise line.mistake(f"{name} is {here} here, but {there} at {first.line}.", name)
        # Some tools write 0 for a length that they have not worked out.
        if composite.length and composite.length != (length := self.length(domains)):
            self._mistakes.warn(
                line,
                f"{name} is said to have {composite.length} nucleotides, but its domains add up "
                f"to {length}. The domains count.",
            )
        if not composite.strand and name in self.domains and name not in domains:
            message = f"{name} is both a domain and a composite. In a complex it means the domain."
            self._mistakes.warn(line, message)
