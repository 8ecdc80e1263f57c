"""JSON and ENJS, which are one format: that of the paper's enumerator and DyNAMiC Workbench."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import TextIO

from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet
from pepperdb.chemistry.system import Species, System
from pepperdb.formats.writers.selection import Selection
from pepperdb.network.records import Complex, Reaction, RestingSet

_Entry = dict[str, object]


def write_json(selection: Selection, out: TextIO) -> None:
    """Write one entry to a line, in molar and seconds."""
    network, status = selection.network, selection.status
    system = network.system()
    declared = selection.declared()
    speller = _Speller(system, declared)
    names = {each.kernel: each.name for each in declared}
    given = (
        Reaction(r.label, _named(r.reactants, names), _named(r.products, names), r.rate)
        for r in system.reactions
    )
    lists: dict[str, Iterable[_Entry]] = {
        "domains": _domains(system),
        "strands": ({"name": name, "domains": run.split()} for name, run in speller.strands),
        "initial_complexes": (speller.entry(each) for each in declared if each.initial),
        "named_complexes": (speller.entry(each) for each in declared if not each.initial),
        "given_reactions": map(_reaction, given),
        "resting_complexes": map(speller.entry, network.complexes(kind="resting")),
        "resting_states": map(_resting_set, network.resting_sets()),
    }
    if selection.detailed:
        lists["transient_complexes"] = map(speller.entry, network.complexes(kind="transient"))
        lists["reactions"] = map(_reaction, network.reactions())
    if selection.condensed:
        lists["condensed_reactions"] = map(_reaction, network.condensed_reactions())
    top = {
        "comment": " ".join(selection.heading()),
        "model": status.model.options(),
        "complete": status.state == "complete",
        "state": status.state,
    }
    out.write("{\n" + ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in top.items()))
    for key, entries in lists.items():
        out.write(f',\n"{key}": [')
        for number, entry in enumerate(entries):
            out.write((",\n  " if number else "\n  ") + json.dumps(entry, allow_nan=False))
        out.write("\n]")
    out.write("\n}\n")


class _Speller:
    """Spells complexes by their strands. Reactions conserve strands, so the input has them all."""

    def __init__(self, system: System, declared: list[Species]) -> None:
        self._alphabet = Alphabet(system.lengths())
        self.strands = [(each.name, " ".join(each.domains)) for each in system.strands]
        self._names = {run: name for name, run in reversed(self.strands)}
        taken = {each.name for each in system.strands}
        fresh = (name for number in count(1) if (name := f"s{number}") not in taken)
        for run in sorted({run for each in declared for run in strands_of(each.kernel)}):
            if run not in self._names:
                self._names[run] = next(fresh)
                self.strands.append((self._names[run], run))

    def entry(self, each: Complex | Species) -> _Entry:
        structure = self._alphabet.parse(each.kernel)
        places = []
        strand = index = 0
        for code in structure.codes:
            places.append((strand, index))
            strand, index = (strand + 1, 0) if code == NICK else (strand, index + 1)
        partners: list[list[tuple[int, int] | None]] = [[] for _ in range(strand)]
        marks, full = [], []
        for at, (code, partner) in enumerate(zip(structure.codes, structure.pairs, strict=True)):
            mark = "+" if code == NICK else "." if partner == UNPAIRED else "()"[partner < at]
            marks.append(mark)
            full.append(mark * (self._alphabet.lengths[code] or 1))
            if code != NICK:
                partners[places[at][0]].append(None if partner == UNPAIRED else places[partner])
        entry: _Entry = {
            "name": each.name,
            "strands": [self._names[run] for run in strands_of(each.kernel)],
            "structure": partners,
            "dot-paren": "".join(marks[:-1]),
            "dot-paren-full": "".join(full[:-1]),
            "kernel": each.kernel,
            "hash": self._alphabet.hash(each.kernel).hex(),
            "concentration": each.concentration,
        }
        return entry | {"constant": True} if each.constant else entry


def _named(kernels: tuple[str, ...], names: dict[str, str]) -> tuple[str, ...]:
    return tuple(sorted(names[kernel] for kernel in kernels))


def _domains(system: System) -> Iterator[_Entry]:
    for domain in system.domains:
        for star in ("", "*"):
            entry = {
                "name": domain.name + star,
                "length": domain.length,
                "is_complement": bool(star),
            }
            if bases := domain.sequence:
                entry["sequence"] = reverse_complement(bases) if star else bases
            yield entry


def _resting_set(each: RestingSet) -> _Entry:
    return {
        "name": each.name,
        "complexes": [member.name for member in each.members],
        "shares": [None if math.isnan(member.share) else member.share for member in each.members],
    }


def _reaction(reaction: Reaction) -> _Entry:
    migration = reaction.type in ("branch-3way", "branch-4way")
    entry: _Entry = {
        "name": reaction.type.replace("-", "_") if migration else reaction.type,
        "reactants": reaction.reactants,
        "products": reaction.products,
        "rate": reaction.rate,
    }
    return entry | {"leak": True} if reaction.leak and reaction.type == "condensed" else entry
