"""From the declaration of a complex, in any notation, to its canonical kernel string."""

from itertools import accumulate, pairwise

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.structure import Alphabet
from pepperdb.formats.readers.bounds import MAX_DOMAINS
from pepperdb.formats.readers.declarations import KernelLine, StructureLine
from pepperdb.formats.readers.domains import DomainTable
from pepperdb.formats.readers.kernel import canonical
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes


class ComplexBuilder:
    """Builds complexes over the final domains.

    `replaced` holds the final domains of each declared one that was cut, merged or empty.
    """

    def __init__(
        self,
        table: DomainTable,
        lengths: dict[str, int],
        replaced: dict[str, list[str]],
        mistakes: Mistakes,
    ) -> None:
        self._table = table
        self._lengths = lengths
        self._replaced = replaced
        self._mistakes = mistakes
        self._alphabet = Alphabet(lengths)

    def final(self, domains: list[str], line: Line) -> list[str]:
        """Return the final domains for a run of declared ones."""
        if not self._replaced:
            return domains
        runs = [self._replaced.get(domain, [domain]) for domain in domains]
        self._table.spend(sum(map(len, runs)) - len(runs), line)
        return [domain for run in runs for domain in run]

    def kernel(self, declared: KernelLine | StructureLine) -> str:
        """Return the canonical kernel string of a complex."""
        if isinstance(declared, KernelLine):
            tokens = self._from_kernel(declared)
        else:
            tokens = self._from_strands(declared)
        subject = f"Complex {declared.name}"
        if len(tokens) - tokens.count("+") > MAX_DOMAINS:
            message = f"{subject} expands to over {MAX_DOMAINS:,} domains, the limit."
            raise declared.line.mistake(message, start=declared.start)
        if self._replaced and "+ +" in " ".join(["+", *tokens, "+"]):
            message = f"{subject} has a strand of no length: all its domains are empty."
            raise declared.line.mistake(message, start=declared.start)
        return canonical(self._alphabet, tokens, declared.line, declared.start, subject)

    def _from_kernel(self, declared: KernelLine) -> list[str]:
        line = declared.line
        tokens: list[str] = []
        widths: list[int] = []
        sound = True
        for token in declared.tokens:
            if token == "+":
                tokens.append(token)
            elif token == ")":
                tokens += [token] * widths.pop()
            else:
                try:
                    domains = self._table.expand(token.removesuffix("("), line, declared.start)
                except Mistake as mistake:
                    self._mistakes.add(mistake)
                    domains, sound = [], False
                domains = self.final(domains, line)
                if token[-1] == "(":
                    widths.append(len(domains))
                    domains = [domain + "(" for domain in domains]
                tokens += domains
        if not sound:
            raise Mistake(line)
        return tokens

    def _from_strands(self, declared: StructureLine) -> list[str]:
        strands = []
        for name in declared.strands:
            with self._mistakes:
                strands.append(self._table.strand(name, declared.line, declared.start))
        if len(strands) < len(declared.strands):
            raise Mistake(declared.line)
        if len(strands) != len(declared.marks):
            counts = f"{len(strands)} strands, but its structure has {len(declared.marks)}"
            raise _wrong(declared, f"has {counts}, parted by '+'.")
        if self._mistakes.blames(declared.line):
            raise Mistake(declared.line)
        tokens: list[str] = []
        openers: list[tuple[str, int]] = []
        offset = 0
        for name, parts, marks in zip(declared.strands, strands, declared.marks, strict=True):
            for domain, at in self._align(declared, name, parts, marks, offset):
                if marks[at] == "(":
                    openers.append((domain, offset + at))
                    domain += "("
                elif marks[at] == ")":
                    if not openers:
                        raise _wrong(declared, "has a ')' that closes nothing.", offset + at)
                    partner = openers.pop()[0]
                    if partner != complement(domain):
                        fault = f"pairs {partner} with {domain}, which is not its complement."
                        raise _wrong(declared, fault, offset + at)
                    domain = ")"
                tokens.append(domain)
            tokens.append("+")
            offset += len(marks) + 1
        if openers:
            raise _wrong(declared, "has a '(' that is never closed.", openers[-1][1])
        return tokens[:-1]

    def _align(
        self, declared: StructureLine, strand: str, parts: list[list[str]], marks: str, offset: int
    ) -> list[tuple[str, int]]:
        """Return each final domain of a strand, with the position of its mark.

        The count of marks tells whether they go by domain, by written part or by nucleotide.
        """
        line = declared.line
        flat = [domain for part in parts for domain in part]
        nucleotides = self._table.length(flat)
        filled = [[domain] for domain in flat if self._table.length([domain])]
        for runs in (filled, [[domain] for domain in flat], parts):
            if len(runs) == len(marks) != nucleotides:
                return [(each, at) for at, run in enumerate(runs) for each in self.final(run, line)]
        domains = self.final(flat, line)
        bounds = [0, *accumulate(self._lengths[domain.removesuffix("*")] for domain in domains)]
        if nucleotides != len(marks):
            size = f"{len(flat)} domains and {nucleotides} nucleotides"
            fault = f"has {len(marks)} structure characters for strand {strand}, which has {size}."
            raise _wrong(declared, fault, offset)
        for domain, (start, stop) in zip(domains, pairwise(bounds), strict=True):
            if marks.count(marks[start], start, stop) != stop - start:
                fault = f"has pairs that cover only part of domain {domain} in strand {strand}."
                hint = " Check that all strands go by nucleotide, and that the brackets balance."
                raise _wrong(declared, fault + hint, offset + start)
        return list(zip(domains, bounds, strict=False))


def _wrong(declared: StructureLine, fault: str, mark: int = 0) -> Mistake:
    """Describe a mistake at one character of a structure, not counting blanks."""
    line = declared.marks_line
    columns = [at for at in range(declared.marks_start, len(line.text)) if line.text[at].strip()]
    column = columns[mark] if mark < len(columns) else len(line.text)
    return Mistake(line, f"Complex {declared.name} {fault}", column)
