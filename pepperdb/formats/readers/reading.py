"""From input text, in any format, to a checked system."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from pepperdb.chemistry.kernel import domains_of, strands_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import GivenReaction, Species, Strand, System
from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.complexes import ComplexBuilder
from pepperdb.formats.readers.declarations import Declarations, ReactionLine
from pepperdb.formats.readers.domains import DomainTable
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, quoted, statements
from pepperdb.formats.readers.pil import read_pil
from pepperdb.formats.readers.source import InputText

_NOTHING = System()
_SEESAW = r"(?i)\s*(?:(?:input|output)\s*\(|(?:seesaw\w*|conc|reporter|inputfanout)\s*\[)"


def read_system(
    sources: Sequence[InputText],
    known: System = _NOTHING,
    *,
    seesaw_conc: float = 1e-7,
    model: Model | None = None,
    sequences: InputText | None = None,
) -> System:
    """Read sources that make one system together, and report all their mistakes at once.

    The sources may use what is `known` without declaring it. The result holds what they declare,
    and the known domains that this uses. `seesaw_conc` is the 1x of seesaw circuits, in molar.
    With the `model` that will enumerate it, there are warnings where the input expects another.
    `sequences` is a FASTA text, whose records are named after domains or strands.
    """
    mistakes = Mistakes(sources)
    found = _declarations(sources, mistakes, seesaw_conc)
    table = DomainTable(found, known, mistakes, sum(len(source.text) for source in sources))
    domains, replaced = table.domains, dict[str, list[str]]()
    if found.equals:
        from pepperdb.formats.readers.equality import merge_equal

        domains, replaced = merge_equal(found.equals, table, mistakes)
    lengths = {name: domain.length for name, domain in domains.items()}
    builder = ComplexBuilder(table, lengths, replaced, mistakes)
    strands = _strands(table, builder, known, mistakes)
    species = _species(found, builder, known, mistakes)
    reactions = _reactions(found, species, known, mistakes)
    if sequences is not None:
        from pepperdb.formats.readers.fasta import read_fasta

        mistakes.check()
        runs = {name: replaced.get(name, [name]) for name in table.domains}
        whole = System((), known.strands + strands, known.species + species)
        domains = read_fasta(sequences, domains, runs, whole, mistakes)
    mistakes.report()
    if not any(each.initial for each in (*species, *known.species)):
        names = ", ".join(source.name for source in sources) or "The input"
        if species:
            raise InputError(f"{names}: there is no initial complex: every concentration is 0.")
        raise InputError(f"{names}: no complex is declared. Add one, as in 'Name = a b( + )'.")
    unused = {name for name, old in table.known.items() if old == domains[name]}
    unused -= set(table.declared)
    if unused:
        texts = [each.kernel for each in species] + [" ".join(each.domains) for each in strands]
        texts += [kernel for each in reactions for kernel in each.reactants]
        unused -= {name for text in texts for name in domains_of(text)}
    kept = tuple(domain for name, domain in domains.items() if name not in unused)
    return System(kept, strands, species, reactions, len(found.passed_over))


def _declarations(sources: Sequence[InputText], mistakes: Mistakes, one_x: float) -> Declarations:
    """Tell each source's format from its content, and read it."""
    found = Declarations()
    circuits = []
    for source in sources:
        start = source.text[:1000].lstrip("\ufeff").lstrip()
        # JSON under a comment or a fence gets one message about that, not one for each line.
        if start.startswith("{") or re.search(r'(?m)^\{\s*"', start):
            from pepperdb.formats.readers.json import read_json

            read_json(source, found, mistakes)
        elif start.startswith(("<", "digraph")):
            raise InputError(
                f"{source.name} looks like XML, HTML or DOT. "
                "pepperdb reads PIL, seesaw circuits and JSON."
            )
        elif _is_seesaw(source):
            circuits.append(source)
        else:
            read_pil(source, found, mistakes)
    if circuits:
        from pepperdb.formats.readers.seesaw.circuit import read_seesaw

        read_seesaw(circuits, found, mistakes, one_x)
    return found


def _is_seesaw(source: InputText) -> bool:
    if "[" not in source.text:
        return False
    # A few lines vote, so that one bad line is reported as a mistake in the right language.
    head = [line.text for line, _ in zip(statements(source), range(9), strict=False)]
    return 2 * sum(bool(re.match(_SEESAW, text)) for text in head) >= max(len(head), 1)


def _strands(
    table: DomainTable, builder: ComplexBuilder, known: System, mistakes: Mistakes
) -> tuple[Strand, ...]:
    theirs = {strand.name: strand for strand in known.strands}
    strands = []
    for name, (line, declared) in table.strands().items():
        strand = Strand(name, tuple(builder.final(list(declared.domains), line)))
        if theirs.get(name, strand) != strand:
            here, there = (quoted(" ".join(each.domains)) for each in (strand, theirs[name]))
            message = f"Strand {name} is {here} here, but {there} in the project."
            mistakes.add(line.mistake(message, name))
        strands.append(strand)
    return tuple(strands)


def _species(
    found: Declarations, builder: ComplexBuilder, known: System, mistakes: Mistakes
) -> tuple[Species, ...]:
    theirs = {each.name: each for each in known.species}
    first_names = {each.kernel: each.name for each in reversed(known.species)}
    ours: dict[str, Species] = {}
    lines: dict[str, Line] = {}
    for declared in found.complexes:
        line, name = declared.line, declared.name
        try:
            new = Species(name, builder.kernel(declared), *declared.amount)
            if name in theirs:
                _reconcile(theirs[name], new, line, None)
            elif (first := first_names.setdefault(new.kernel, name)) != name:
                mistakes.warn(
                    line,
                    f"{name} is the same complex as {first}. "
                    f"It keeps the name {first}, and the amounts add up.",
                )
            ours[name] = _reconcile(ours[name], new, line, lines[name]) if name in ours else new
            lines.setdefault(name, line)
        except Mistake as mistake:
            found.broken.add(name)
            mistakes.add(mistake)
    return tuple(ours.values())


def _reconcile(old: Species, new: Species, line: Line, first: Line | None) -> Species:
    """Return what two declarations of a name say together. `first` is None for the project's."""
    where = f"at {first}" if first else "in the project"
    if old.kernel != new.kernel:
        message = f"Complex {new.name} is {quoted(new.kernel)} here, but {quoted(old.kernel)}"
        raise line.mistake(f"{message} {where}. Rename one of them.", new.name)
    # Another file may give an amount to a complex that was only named.
    same_file = first is not None and first.source == line.source
    stated = [
        f"@{'constant' if each.constant else 'initial'} {each.concentration * 1e9:.12g} nM"
        for each in (new, old)
        if each.concentration is not None and (each.concentration or same_file)
    ]
    if len(stated) == 2 and old != new and (old.concentration or new.concentration):
        message = f"Complex {new.name} is {stated[0]} here, but {stated[1]} {where}."
        raise line.mistake(message, "@")
    return System(species=(old,)).plus(System(species=(new,))).species[0]


def _reactions(
    found: Declarations, species: tuple[Species, ...], known: System, mistakes: Mistakes
) -> tuple[GivenReaction, ...]:
    kernels = {each.name: each.kernel for each in (*known.species, *species)}
    firsts = {(r.label, r.reactants, r.products): (r, "in the project") for r in known.reactions}
    strands: dict[str, Counter[str]] = {}
    reactions: dict[GivenReaction, None] = {}
    for declared in found.reactions:
        line = declared.line
        with mistakes:
            _check_names(declared, kernels, found.broken, mistakes)
            left, right = (
                tuple(sorted(kernels[name] for name in side))
                for side in (declared.reactants, declared.products)
            )
            for kernel in left + right:
                if kernel not in strands:
                    strands[kernel] = Counter(strands_of(kernel))
            _check_strands(declared, (strands[k] for k in left), (strands[k] for k in right))
            new = GivenReaction(declared.type, left, right, declared.rate)
            first, where = firsts.setdefault((new.label, left, right), (new, f"at {line}"))
            if first.rate != new.rate:
                unit = "/M" * (len(left) - 1) + "/s"
                message = f"This reaction has the rate {new.rate} {unit} here, but {first.rate}"
                raise line.mistake(f"{message} {unit} {where}.", "[")
            if left != right:
                reactions[first] = None
    return tuple(reactions)


def _check_names(
    declared: ReactionLine, kernels: dict[str, str], broken: set[str], mistakes: Mistakes
) -> None:
    missing = [name for name in declared.reactants + declared.products if name not in kernels]
    for name in missing:
        if name not in broken:
            broken.add(name)
            hint = did_you_mean(name[:60], list(kernels)[:2000]) or (
                " To be enumerated, each species of a reaction needs a structure."
            )
            message = f"Complex {quoted(name)} is not declared.{hint}"
            mistakes.add(declared.line.mistake(message, name, declared.start))
    if missing:
        raise Mistake(declared.line)


def _check_strands(
    declared: ReactionLine, left: Iterable[Counter[str]], right: Iterable[Counter[str]]
) -> None:
    balance = Counter[str]()
    for strands in left:
        balance.update(strands)
    for strands in right:
        balance.subtract(strands)
    for strand, surplus in balance.items():
        if surplus:
            change = f"{'loses' if surplus > 0 else 'gains'} the strand {quoted(strand)}"
            message = f"A reaction must conserve strands, but this one {change}."
            raise declared.line.mistake(message, "->", declared.start)
