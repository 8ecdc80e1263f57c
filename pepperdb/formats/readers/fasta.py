"""Sequences from a FASTA file, whose records are named after domains or strands."""

from collections.abc import Iterator

from pepperdb.chemistry.kernel import strand_count, strands_of
from pepperdb.chemistry.sequences import ALPHABET, combined, informative, reverse_complement
from pepperdb.chemistry.system import Domain, System
from pepperdb.errors import did_you_mean
from pepperdb.formats.readers.domains import reverse
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, quoted, statements
from pepperdb.formats.readers.source import InputText


def read_fasta(
    source: InputText,
    domains: dict[str, Domain],
    runs: dict[str, list[str]],
    system: System,
    mistakes: Mistakes,
) -> dict[str, Domain]:
    """Return the domains with the sequences that the records give them.

    `runs` tells which of `domains` each declared domain consists of. A record may also be named
    after one of the system's strands, or after a complex of one strand.
    """
    meanings = {
        "domain": {name: [name] for name in domains} | runs,
        "strand": {strand.name: list(strand.domains) for strand in system.strands},
        "complex": {
            each.name: strands_of(each.kernel)[0].split()
            for each in system.species
            if strand_count(each.kernel) == 1
        },
    }
    domains = dict(domains)
    origins: dict[str, Line] = {}
    for line, name, bases in _records(source, mistakes):
        with mistakes:
            start = 0
            for part in _named_run(line, name, len(bases), meanings, domains):
                old = domains[part.removesuffix("*")]
                piece = bases[start : start + old.length]
                start += old.length
                piece = piece if part == old.name else reverse_complement(piece)
                try:
                    sequence = informative(combined(old.sequence, piece))
                except ValueError:
                    where = f"at {origins[old.name]}" if old.name in origins else "in the design"
                    message = f"Record {name} gives domain {old.name} the sequence {quoted(piece)}"
                    message += f", but it is {quoted(old.sequence or '')} {where}."
                    raise line.mistake(message, name) from None
                if sequence != old.sequence:
                    domains[old.name] = Domain(old.name, old.length, sequence)
                    origins[old.name] = line
    return domains


def _records(source: InputText, mistakes: Mistakes) -> Iterator[tuple[Line, str, str]]:
    """Yield the header, the name and the bases of each record that is well formed."""
    records: list[tuple[Line, list[Line]]] = []
    for line in statements(source):
        first = line.text.lstrip()[0]
        if first == ">":
            records.append((line, []))
        elif first != ";":
            if not records:
                mistakes.add(line.mistake("Expected FASTA: a line such as '>toehold', then bases."))
                return
            records[-1][1].append(line)
    if not records:
        mistakes.add(Line(source.name, 0, "").mistake("There is no FASTA record in this file."))
    for header, lines in records:
        with mistakes:
            words = header.text.lstrip()[1:].split(None, 1)
            if not words:
                raise header.mistake("Expected the name of a domain or a strand after '>'.")
            name = words[0].replace("^", "")
            yield header, name, "".join(_bases(line, name) for line in lines)


def _bases(line: Line, name: str) -> str:
    bases = "".join(line.text.split()).upper().removeprefix("5'").removesuffix("3'").strip("-")
    if not ALPHABET.issuperset(bases):
        odd = next(char for char in bases if char not in ALPHABET)
        message = f"Record {quoted(name)} holds {quoted(odd)}, which is not a nucleotide."
        raise Mistake(line, message, max(0, line.text.upper().find(odd)))
    return bases


def _named_run(
    line: Line,
    name: str,
    length: int,
    meanings: dict[str, dict[str, list[str]]],
    domains: dict[str, Domain],
) -> list[str]:
    """Return the domains that a record spells. Its length decides between equal names."""
    bare = name.removesuffix("*")
    runs = {kind: table[bare] for kind, table in meanings.items() if bare in table}
    if not runs:
        choices = [each for table in meanings.values() for each in table]
        hint = did_you_mean(bare[:60], choices[:2000])
        raise line.mistake(f"There is no domain or strand {quoted(bare)}.{hint}", bare)
    sizes = {
        kind: sum(domains[part.removesuffix("*")].length for part in run)
        for kind, run in runs.items()
    }
    fitting = [kind for kind in runs if sizes[kind] == length]
    if not fitting:
        expected = " and ".join(f"{kind} {bare} has {size:,}" for kind, size in sizes.items())
        raise line.mistake(f"Record {name} has {length:,} bases, but {expected}.", name)
    run = runs[fitting[0]]
    if other := next((kind for kind in fitting if runs[kind] != run), None):
        message = f"Record {name} could be the {fitting[0]} or the {other} of that name."
        raise line.mistake(f"{message} Rename one of them.", name)
    return run if name == bare else reverse(run)
