"""The strands, complexes and given reactions of an input, checked against those of the project."""

from collections import Counter
from collections.abc import Iterable

from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.system import GivenReaction, Species, Strand, System
from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.bounds import MAX_REACTION_CHARACTERS
from pepperdb.formats.readers.complexes import ComplexBuilder
from pepperdb.formats.readers.declarations import Declarations, ReactionLine
from pepperdb.formats.readers.domains import DomainTable
from pepperdb.formats.readers.lines import Line, Mistake, Mistakes, quoted


def strands_in(
    table: DomainTable, builder: ComplexBuilder, known: System, mistakes: Mistakes
) -> tuple[Strand, ...]:
    """Return the declared strands that have any length, in the final domains."""
    theirs = {strand.name: strand for strand in known.strands}
    strands = []
    for name, (line, declared) in table.strands().items():
        strand = Strand(name, tuple(builder.final(list(declared.domains), line)))
        if theirs.get(name, strand) != strand:
            here, there = (quoted(" ".join(each.domains)) for each in (strand, theirs[name]))
            message = f"Strand {name} is {here} here, but {there} in the project."
            mistakes.add(line.mistake(message, name))
        if strand.domains:
            strands.append(strand)
    return tuple(strands)


def species_in(
    found: Declarations, builder: ComplexBuilder, known: System, mistakes: Mistakes
) -> tuple[Species, ...]:
    """Return the declared complexes, one to a name."""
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
    if old == new:
        return old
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
    if len(stated) == 2 and (old.concentration or new.concentration):
        message = f"Complex {new.name} is {stated[0]} here, but {stated[1]} {where}."
        raise line.mistake(message, "@")
    return System(species=(old,)).plus(System(species=(new,))).species[0]


def reactions_in(
    found: Declarations, species: tuple[Species, ...], known: System, mistakes: Mistakes
) -> tuple[GivenReaction, ...]:
    """Return the given reactions, each once. One that the project has stays as it is there."""
    kernels = {each.name: each.kernel for each in (*known.species, *species)}
    firsts = {(r.label, r.reactants, r.products): (r, "in the project") for r in known.reactions}
    strands: dict[str, Counter[str]] = {}
    reactions: dict[GivenReaction, None] = {}
    size = 0
    for declared in found.reactions:
        line = declared.line
        with mistakes:
            _check_names(declared, kernels, found.broken, mistakes)
            left, right = (
                tuple(sorted(kernels[name] for name in side))
                for side in (declared.reactants, declared.products)
            )
            size += sum(map(len, left + right))
            if size > MAX_REACTION_CHARACTERS:
                message = (
                    f"Spelt out, the reactions have over {MAX_REACTION_CHARACTERS:,} characters"
                )
                raise InputError(str(line.mistake(f"{message}, the limit.")))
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
