"""From input text, in any format, to a checked system."""

from collections.abc import Sequence

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import Domain, System
from pepperdb.errors import InputError
from pepperdb.formats.readers import expectations
from pepperdb.formats.readers.complexes import ComplexBuilder
from pepperdb.formats.readers.declarations import Declarations
from pepperdb.formats.readers.domains import DomainTable
from pepperdb.formats.readers.lines import Line, Mistakes, tidied
from pepperdb.formats.readers.links import find_links
from pepperdb.formats.readers.pil import read_pil
from pepperdb.formats.readers.recognition import Format, format_of, refuse_foreign
from pepperdb.formats.readers.source import InputText
from pepperdb.formats.readers.species import reactions_in, species_in, strands_in

_NOTHING = System()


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
    inputs = [(source, format_of(source)) for source in map(tidied, sources)]
    whole = Line(", ".join(source.name for source in sources) or "The input", 0, "")
    try:
        found = _declarations(inputs, known, mistakes, seesaw_conc, model)
        size = sum(len(source.text) for source in sources)
        system = _system(
            found, DomainTable(found, known, mistakes, size), known, mistakes, sequences
        )
    except InputError:
        for source, format in inputs:
            if format in ("pil", "json") and mistakes.blames_source(source.name):
                refuse_foreign(source)
        raise
    if not any(each.initial for each in (*system.species, *known.species)):
        if system.species:
            raise InputError(f"{whole}: there is no initial complex: every concentration is 0.")
        raise InputError(f"{whole}: no complex is declared. Add one, as in 'Name = a b( + )'.")
    if model:
        expectations.warn_of_other_model(found, model, mistakes)
    expectations.warn_of_twins(system, known, whole, mistakes)
    mistakes.report()
    return system


def _declarations(
    inputs: list[tuple[InputText, Format]],
    known: System,
    mistakes: Mistakes,
    seesaw_conc: float,
    model: Model | None,
) -> Declarations:
    found = Declarations()
    for source, format in inputs:
        if format == "json":
            from pepperdb.formats.readers.json import read_json

            read_json(source, found, mistakes)
        elif format == "pil":
            read_pil(source, found, mistakes)
            expectations.note_origin(source, found)
            expectations.warn_of_passed_over(source, found, mistakes)
    if circuits := [source for source, format in inputs if format == "seesaw"]:
        from pepperdb.formats.readers.seesaw.circuit import read_seesaw

        read_seesaw(circuits, found, mistakes, seesaw_conc)
    # Programs come last, since their domains take the lengths that other inputs declare.
    for source, format in inputs:
        if format == "dsd":
            from pepperdb.formats.readers.visual_dsd.program import read_program

            read_program(source, found, mistakes, known, model)
    return found


def _system(
    found: Declarations,
    table: DomainTable,
    known: System,
    mistakes: Mistakes,
    sequences: InputText | None,
) -> System:
    domains, replaced = _final_domains(found, table, mistakes)
    lengths = {name: domain.length for name, domain in domains.items()}
    builder = ComplexBuilder(table, lengths, replaced, mistakes)
    strands = strands_in(table, builder, known, mistakes)
    species = species_in(found, builder, known, mistakes)
    reactions = reactions_in(found, species, known, mistakes)
    mistakes.check()
    if sequences is not None:
        from pepperdb.formats.readers.fasta import read_fasta

        runs = {name: replaced.get(name, [name]) for name in table.domains}
        whole = System((), known.strands + strands, known.species + species)
        domains = read_fasta(sequences, domains, runs, whole, mistakes)
        mistakes.check()
    unused = {name for name, old in table.known.items() if old == domains[name]}
    unused -= set(table.declared)
    if unused:
        texts = [each.kernel for each in species] + [" ".join(each.domains) for each in strands]
        texts += [kernel for each in reactions for kernel in each.reactants]
        unused -= {name for text in texts for name in domains_of(text)}
    kept = tuple(domain for name, domain in domains.items() if name not in unused)
    return System(kept, strands, species, reactions, len(found.passed_over))


def _final_domains(
    found: Declarations, table: DomainTable, mistakes: Mistakes
) -> tuple[dict[str, Domain], dict[str, list[str]]]:
    """Return the domains that remain, and what each declared one that changed has become."""
    domains, replaced = table.domains, dict[str, list[str]]()
    if links := find_links(found, table, mistakes):
        from pepperdb.formats.readers.equality import merge_linked

        domains, replaced = merge_linked(links, table, mistakes)
    empty = [name for name, domain in domains.items() if not domain.length]
    replaced |= {name + star: [] for name in empty for star in ("", "*")}
    return {name: domain for name, domain in domains.items() if domain.length}, replaced
