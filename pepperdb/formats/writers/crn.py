"""Plain lists of reactions: the CRN format, and the CRN notation of Visual DSD."""

import keyword
from typing import TextIO

from pepperdb.formats.identifiers import Identifiers
from pepperdb.formats.writers.selection import Selection, leak_mark

# crnsimulator turns species into variables of a Python program that imports NumPy.
_CRN_RESERVED = (*keyword.kwlist, "np")
_VDSD_RESERVED = (
    "and concat constant def directive dom else false float_of_int if in init int_of_float "
    "module new not or prod rxn script sum tether then time true"
)


def write_crn(selection: Selection, out: TextIO) -> None:
    """Write one reaction to a line."""
    units = selection.units
    ids = _begin(selection, out, "#", Identifiers(_names(selection), _CRN_RESERVED))
    for reaction in selection.reactions():
        out.write(f"{ids.side(reaction.reactants)} -> {ids.side(reaction.products)}")
        rate = units.rate(reaction.rate, len(reaction.reactants))
        out.write(f" [k = {rate:.12g}]" * selection.rates + leak_mark(reaction, "#") + "\n")


def write_vdsd(selection: Selection, out: TextIO) -> None:
    """Write the amounts, and then the reactions."""
    units = selection.units
    selection.warn_of_amounts()
    ids = _begin(selection, out, "//", Identifiers(_names(selection), _VDSD_RESERVED.split()))
    for each in selection.species():
        if each.initial or each.concentration or each.constant:
            amount = f"{units.amount(each.concentration or 0.0):.15g}"
            out.write(f"| {'constant ' if each.constant else ''}{amount} {ids.of(each.name)}\n")
    for reaction in selection.reactions():
        rate = units.rate(reaction.rate, len(reaction.reactants))
        left, right = ids.side(reaction.reactants), ids.side(reaction.products)
        out.write(f"| {left} ->{{{rate:.12g}}} {right}{leak_mark(reaction, '//')}\n")


def _names(selection: Selection) -> list[str]:
    return [each.name for each in selection.declared()]


def _begin(selection: Selection, out: TextIO, comment: str, ids: Identifiers) -> Identifiers:
    lines = selection.heading()
    lines += [f"{identifier} stands for {name}" for name, identifier in ids.changed.items()]
    kind = "Condensed reactions" if selection.condensed else "Detailed reactions"
    units = selection.units
    if selection.rates:
        kind += f". Units: {units.concentration} and {units.time}"
        kind += f" (rate constants in {units.rate_unit(1)} and {units.rate_unit(2)})"
    out.writelines(f"{comment} {line}\n" for line in [*lines, kind])
    return ids
