"""PIL, in the layout of Peppercorn 1.1.1, which people's scripts depend on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import islice
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, Protocol, TextIO, runtime_checkable

from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.system import Species, System
from pepperdb.formats.writers.selection import Selection, leak_mark
from pepperdb.network.records import Complex, Kind, Reaction
from pepperdb.units import Units

if TYPE_CHECKING:
    from pepperdb.network.arrays import Arrays

# From this many reactions, the detailed network is worth importing NumPy for.
BULK_FROM_REACTIONS = 4000
_ROWS_PER_BLOCK = 20_000
_SPOOL_BYTES = 4 * 2**20


@runtime_checkable
class _Bulk(Protocol):
    def to_arrays(self) -> Arrays:
        """Return the detailed network as columns."""


def write_pil(selection: Selection, out: TextIO) -> None:
    """Write the condensed network, the detailed one, or both."""
    network, units, status = selection.network, selection.units, selection.status
    declared = selection.declared()
    out.writelines(f"# {line}\n" for line in selection.heading())
    _domains(out, network.system(), declared)
    large = selection.detailed and status.reactions >= BULK_FROM_REACTIONS
    arrays = network.to_arrays() if large and isinstance(network, _Bulk) else None
    # The named complexes are listed first.
    if arrays:
        present = set(arrays.species.kernels[: len(declared)])
    else:
        present = {each.kernel for each in islice(network.complexes(), len(declared))}
    # A complex with no amount is read back as initial. Only initial complexes leak, so where there
    # are leaks, the others must say that they are not.
    ending = f" @initial 0 {units.concentration}" if status.model.leaks else ""

    def complexes(title: str, kind: Kind) -> None:
        if arrays:
            _bulk_complexes(out, title, arrays, kind, declared, units, ending)
        else:
            _section(out, title, _complexes(network.complexes(kind=kind), units, ending))

    if absent := [each for each in declared if each.kernel not in present]:
        _section(out, "Not enumerated input complexes", _complexes(absent, units))
    complexes("Resting complexes", "resting")
    if selection.condensed:
        macrostates = (
            f"macrostate {each.name} = [{', '.join(member.name for member in each.members)}]"
            for each in network.resting_sets()
        )
        _section(out, "Resting macrostates", macrostates)
        _section(out, "Condensed reactions", _reactions(network.condensed_reactions(), units))
    if selection.detailed:
        complexes("Transient complexes", "transient")
        if arrays:
            _bulk_reactions(out, "Detailed reactions", arrays, units)
        else:
            _section(out, "Detailed reactions", _reactions(network.reactions(), units))
    elif passing := [each for each in network.complexes(kind="initial") if not each.resting]:
        # Without these the file would lose part of what is put into the tube.
        _section(out, "Transient input complexes", _complexes(passing, units))


def _heading(out: TextIO, title: str, count: int) -> None:
    out.write(f"\n# {title} ({count}) \n")


def _section(out: TextIO, title: str, lines: Iterable[str]) -> None:
    """The count comes before the lines, so they wait in a file that spills to disk."""
    with SpooledTemporaryFile(_SPOOL_BYTES, "w+", encoding="utf-8", newline="") as spool:
        count = 0
        for line in lines:
            spool.write(line + "\n")
            count += 1
        _heading(out, title, count)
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
    _heading(out, "Domains", len(in_tube))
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


def _complexes(
    complexes: Iterable[Complex | Species], units: Units, ending: str = ""
) -> Iterator[str]:
    """Spell complexes. `ending` follows those that the input does not name."""
    for each in complexes:
        line = f"{each.name} = {each.kernel}"
        if each.concentration is not None:
            line += f" @{'constant' if each.constant else 'initial'}"
            line += f" {units.amount(each.concentration):.15g} {units.concentration}"
        yield line + ending if isinstance(each, Complex) and not each.named else line


def _reactions(reactions: Iterable[Reaction], units: Units) -> Iterator[str]:
    for each in reactions:
        start = _reaction_start(each.type, each.rate, len(each.reactants), units)
        yield f"{start}{each}{leak_mark(each, '#')}"


def _reaction_start(kind: str, rate: float, order: int, units: Units) -> str:
    return f"reaction [{kind:<12} = {units.rate(rate, order):10g} {units.rate_unit(order):<4} ] "


def _bulk_complexes(
    out: TextIO,
    title: str,
    arrays: Arrays,
    kind: Kind,
    declared: list[Species],
    units: Units,
    ending: str,
) -> None:
    """Write the same section as `_complexes` gives, with no object for each complex."""
    species = arrays.species
    wanted = species.resting == (kind == "resting")
    _heading(out, title, int(wanted.sum()))
    by_kernel = {each.kernel: each for each in declared}
    named = (by_kernel[kernel] for kernel in species.kernels[wanted & species.named])
    out.writelines(line + "\n" for line in _complexes(named, units))
    [others] = (wanted & ~species.named).nonzero()
    for start in range(0, len(others), _ROWS_PER_BLOCK):
        rows = others[start : start + _ROWS_PER_BLOCK]
        pairs = zip(species.names[rows].tolist(), species.kernels[rows].tolist(), strict=True)
        out.write("".join([f"{name} = {kernel}{ending}\n" for name, kernel in pairs]))


def _bulk_reactions(out: TextIO, title: str, arrays: Arrays, units: Units) -> None:
    """Write the same section as `_reactions` gives, from a table of the pieces of each line."""
    import numpy as np

    reactions = arrays.reactions
    _heading(out, title, len(reactions))
    names = np.append(arrays.species.names, "")  # An empty place, -1, picks the last.
    plus = np.array(["", " + "], object)
    spell = lru_cache(_ROWS_PER_BLOCK)(partial(_reaction_start, units=units))
    for start in range(0, len(reactions), _ROWS_PER_BLOCK):
        rows = slice(start, start + _ROWS_PER_BLOCK)
        left, right = reactions.reactants[rows], reactions.products[rows]
        kinds = (reactions.types[rows], reactions.rates[rows], (left >= 0).sum(axis=1))
        places = np.hstack([left, right])
        pieces = np.empty((len(places), 2 * places.shape[1] + 1), object)
        pieces[:, 1::2] = names[places]
        pieces[:, 2:-1:2] = plus[(places[:, 1:] >= 0).astype(int)]
        pieces[:, 0] = list(map(spell, *(column.tolist() for column in kinds)))
        pieces[:, 2 * left.shape[1]] = " -> "
        pieces[:, -1] = "\n"
        out.write("".join(pieces.ravel().tolist()))
