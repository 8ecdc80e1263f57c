"""From a Visual DSD program to declarations of domains and complexes, and its warnings."""

from collections import Counter

from pepperdb.chemistry.kernel import generated_name
from pepperdb.chemistry.model import RELEASE_CUTOFFS, Model
from pepperdb.chemistry.sequences import informative
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import System
from pepperdb.errors import listed
from pepperdb.formats.readers.declarations import Amount, Declarations, DomainLine, KernelLine
from pepperdb.formats.readers.lines import Line, Mistakes
from pepperdb.formats.readers.source import InputText
from pepperdb.formats.readers.visual_dsd.directives import find_directives, refusals
from pepperdb.formats.readers.visual_dsd.evaluation import Evaluation, Tally, plain_name
from pepperdb.formats.readers.visual_dsd.parsing import Program, ProgramParser
from pepperdb.formats.readers.visual_dsd.tokens import Tokens
from pepperdb.units import shifted

_DEFAULT_LENGTHS = (6, 20)


def read_program(
    source: InputText, found: Declarations, mistakes: Mistakes, known: System, model: Model | None
) -> None:
    """Add the domains and species of a program to `found`. Reading stops at its first mistake."""
    with mistakes:
        tokens = Tokens(source)
        directives = find_directives(tokens)
        for refusal in refusals(tokens, directives):
            mistakes.add(refusal)
        if mistakes.blames_source(source.name):
            return
        parser = ProgramParser(tokens, directives)
        program = parser.parse()
        evaluation = Evaluation(tokens, parser.calculator, parser.scope.undeclared)
        for domain in program.domains:
            evaluation.declare(domain)
        evaluation.run(program.processes)
        evaluation.run(program.events, later=True)
        elsewhere = {each.name: each.length for each in found.domains} | known.lengths()
        domains = _domains(tokens, program, evaluation, elsewhere)
        lengths = {each.name: each.length for each in domains}
        alphabet = Alphabet(lengths)
        tallies = evaluation.species(alphabet)
        names = _names(tallies, alphabet, {plain_name(name) for name in parser.processes.modules})
        for kernel, tally in tallies.items():
            amount = _amount(tokens, tally, program.power)
            line = tokens.line(tally.at)
            found.complexes.append(KernelLine(line, 0, names[kernel], kernel.split(), amount))
        found.domains += domains

        toeholds = {domain.name for domain, (toehold, _) in evaluation.toeholds.items() if toehold}
        shared = [d.name for d in evaluation.private if d.name in elsewhere and d.name in lengths]
        later = [names[kernel] for kernel, tally in tallies.items() if tally.later]
        for message in (
            _of_ignored(list(program.skipped), list(parser.processes.ignored)),
            model and _of_cutoff(lengths, toeholds, model),
            later
            and f"Events and places in space add no amount, so {listed(later)} may start with "
            "less than meant. To add it at the start, use 'pepperdb simulate --set NAME=10nM'.",
            shared
            and f"The fresh domains {listed(shared)} have the names of domains outside this "
            "program, and are taken to be those. Rename them to keep them apart.",
        ):
            if message:
                mistakes.warn(Line(source.name, 0, ""), message)


def _domains(
    tokens: Tokens, program: Program, evaluation: Evaluation, elsewhere: dict[str, int]
) -> list[DomainLine]:
    """Return the domains in use. One of no stated length takes the one that it has elsewhere."""
    toehold_length, other_length = program.lengths or _DEFAULT_LENGTHS
    domains: dict[str, DomainLine] = {}
    for domain, (toehold, _) in evaluation.toeholds.items():
        if domain.name in domains:
            message = f"Two domains would be named {domain.name[:60]}, where a prime becomes '_p'."
            raise tokens.mistake(f"{message} Rename one of them.", domain.at)
        length = toehold_length if toehold else other_length
        if domain.sequence:
            length = len(domain.sequence)
        elif not program.lengths:
            length = elsewhere.get(domain.name) or length
        line = tokens.line(domain.at)
        domains[domain.name] = DomainLine(line, domain.name, length, informative(domain.sequence))
    return list(domains.values())


def _names(tallies: dict[str, Tally], alphabet: Alphabet, modules: set[str]) -> dict[str, str]:
    """Name each species after its module, or else as a complex that was found."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    numbers = Counter[str]()
    for kernel, tally in sorted(tallies.items(), key=lambda item: item[1].turn):
        name = module = plain_name(tally.module)
        if not module:
            name = generated_name(alphabet.hash(kernel).hex(), [], taken)
        while module and (name in taken or (name != module and name in modules)):
            numbers[module] += 1
            name = f"{module}_{numbers[module]}"
        names[kernel] = name
        taken.add(name)
    return names


def _amount(tokens: Tokens, tally: Tally, power: int) -> Amount:
    """A species with a count of 0 is initial all the same, and has no amount."""
    count = sum(tally.counts)
    if not count:
        return Amount()
    molar = shifted(f"{count:.13g}", power) if count < 1e200 else count
    if not molar < 1e100:
        raise tokens.mistake(f"The count of this species, {count:g}, is out of range.", tally.at)
    return Amount(molar, tally.constant)


def _of_ignored(directives: list[str], properties: list[str]) -> str:
    parts = [f"the directives {listed(directives, 30)}"] if directives else []
    parts += [f"the domains' {listed(properties)}"] if properties else []
    if not parts:
        return ""
    message = f"These are ignored: {'; '.join(parts)}. The reactions and rates are pepperdb's."
    if "leaks" in directives:
        message += " For its leaks, use `rates='thermo'` with `leaks=True`."
    return message


def _of_cutoff(lengths: dict[str, int], toeholds: set[str], model: Model) -> str:
    """In Visual DSD the toeholds open and no other domain does. Here length alone decides."""
    cutoff = model.release_cutoff_1_2
    if cutoff == 0:
        return ""
    cutoff = cutoff or RELEASE_CUTOFFS[model.name]
    others = lengths.keys() - toeholds
    stuck = sorted(name for name in toeholds if lengths[name] > cutoff)
    loose = sorted(name for name in others if lengths[name] <= cutoff)
    faults = [f"the toeholds {listed(stuck)} are longer"] if stuck else []
    faults += [f"{listed(loose)}, written without '^', are not longer"] if loose else []
    if not faults:
        return ""
    longest = max((lengths[name] for name in toeholds), default=1)
    remedy = f"`release_cutoff={longest}` opens the toeholds and no other domain."
    if any(lengths[name] <= longest for name in others):
        remedy = (
            f"No `release_cutoff` parts the toeholds from the other domains, and {longest} opens "
            "all toeholds. A short domain beside a long one in a helix stays shut with it."
        )
    return f"Helices of up to {cutoff} nt open, but {', and '.join(faults)}. {remedy}"
