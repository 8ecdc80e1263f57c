"""PIL, in the layout of Peppercorn 1.1.1, which people's scripts depend on."""

from collections.abc import Iterable, Iterator
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import TextIO

from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.system import Species, System
from pepperdb.formats.writers.selection import Selection
from pepperdb.network.records import Complex, Reaction
from pepperdb.units import Units

_SPOOL_BYTES = 4 * 2**20


def write_pil(selection: Selection, out: TextIO) -> None:
    """Write the condensed network, the detailed one, or both."""
    network, units = selection.network, selection.units
    system = network.system()
    declared = selection.declared()
    out.writelines(f"# {line}\n" for line in selection.heading())
    _domains(out, system, declared)
    present = set()
    for each in network.complexes():
        if not each.named:
            break
        present.add(each.kernel)
    absent = [each for each in declared if each.kernel not in present]
    if absent:
        _section(out, "Not enumerated input complexes", _complexes(absent, units))
    _section(out, "Resting complexes", _complexes(network.complexes(kind="resting"), units))
    if selection.condensed:
        macrostates = (
            f"macrostate {each.name} = [{', '.join(member.name for member in each.members)}]"
            for each in network.resting_sets()
        )
        _section(out, "Resting macrostates", macrostates)
        _section(out, "Condensed reactions", _reactions(network.condensed_reactions(), units))
    if selection.detailed:
        _section(out, "Transient complexes", _complexes(network.complexes(kind="transient"), units))
        _section(out, "Detailed reactions", _reactions(network.reactions(), units))
    elif passing := [each for each in network.complexes(kind="initial") if not each.resting]:
        # Without these the file would lose part of what is put into the tube.
        _section(out, "Transient input complexes", _complexes(passing, units))


def _section(out: TextIO, title: str, lines: Iterable[str]) -> None:
    """The count comes before the lines, so they wait in a file that spills to disk."""
    with SpooledTemporaryFile(_SPOOL_BYTES, "w+", encoding="utf-8", newline="") as spool:
        count = 0
        for line in lines:
            spool.write(line + "\n")
            count += 1
        out.write(f"\n# {title} ({count}) \n")
        spool.seek(0)
        copyfileobj(spool, out)


def _domains(out: TextIO, system: System, declared: list[Species]) -> None:
    """Declare every domain. The heading counts those in the tube, and `a*` apart from `a`."""
    mentioned = {domain for strand in system.strands for domain in strand.domains}
    in_tube: set[str] = set()
    for each in declared:
        domains = " ".join(strands_of(each.kernel)).split()
        (in_tube if each.initial else mentioned).update(domains)
    mentioned |= in_tube
    out.write(f"\n# Domains ({len(in_tube)}) \n")
    for domain in system.domains:
        name, length, sequence = domain.name, domain.length, domain.sequence
        if sequence is None:
            out.write(f"length {name} = {length}\n")
            continue
        out.write(f"sequence {name} = {sequence} : {length}\n")
        if name + "*" in mentioned:
            out.write(f"sequence {name}* = {reverse_complement(sequence)} : {length}\n")
    if system.strands:
        lengths = system.lengths()
        lines = (
            f"{'strand' if each.name in lengths else 'sup-sequence'} {each.name} = "
            + " ".join(each.domains)
            for each in system.strands
        )
        _section(out, "Input strands or composite domains", lines)


def _complexes(complexes: Iterable[Complex | Species], units: Units) -> Iterator[str]:
    for each in complexes:
        line = f"{each.name} = {each.kernel}"
        if each.concentration is not None:
            line += f" @{'constant' if each.constant else 'initial'}"
            line += f" {units.amount(each.concentration):.15g} {units.concentration}"
        yield line


def _reactions(reactions: Iterable[Reaction], units: Units) -> Iterator[str]:
    for reaction in reactions:
        order = len(reaction.reactants)
        rate, unit = units.rate(reaction.rate, order), units.rate_unit(order)
        yield f"reaction [{reaction.type:<12} = {rate:10g} {unit:<4} ] {reaction}"
