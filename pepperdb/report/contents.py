"""Gathers what the report's script shows. Lists refer to each other by index."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pepperdb.chemistry.kernel import strands_of
from pepperdb.errors import PepperdbWarning
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.pictures.drawing import MOST_MEMBERS, free_energies
from pepperdb.pictures.strands import MOST_DOMAINS, Easel, domain_count
from pepperdb.pictures.vector import to_svg
from pepperdb.report.excerpt import Excerpt
from pepperdb.report.markup import shortened
from pepperdb.report.ranking import Link
from pepperdb.report.subject import Subject

Json = dict[str, Any]

_MOST_FATES = 6
_MOST_ALIASES = 3000
# The work of layouts that a byte of drawings may take. Ordinary complexes need a small part of it.
_EFFORT_PER_BYTE = 15


@dataclass(frozen=True)
class Room:
    """How much a project's page may hold. The defaults keep it under 10 MB."""

    sets: int = 300
    complexes: int = 3000
    drawing_bytes: int = 6_000_000


class Gallery:
    """Draws complexes until their room is used up, and counts those that it cannot draw well."""

    def __init__(self, room: int) -> None:
        self.undrawn = self.too_large = self.crowded = 0
        self._room = room
        self._bytes = 0
        self._easel = Easel()

    def picture(self, complex_: Complex, sources: Sequence[Complex] = ()) -> Json:
        """Return the `svg` of a complex, or None for it, and its `size` in pixels."""
        if domain_count(complex_) > MOST_DOMAINS:
            self.too_large += 1
        elif max(self._bytes, self._easel.effort / _EFFORT_PER_BYTE) >= self._room:
            self.undrawn += 1
        else:
            with warnings.catch_warnings(
                record=True, action="always", category=PepperdbWarning
            ) as overlaps:
                scene = self._easel.scene(complex_, sources)
            self.crowded += bool(overlaps)
            # Apostrophes need no escape in JSON, and the SVG's own text has neither kind of quote.
            svg = to_svg(scene, shortened(complex_.kernel), backed=False).replace('"', "'")
            self._bytes += len(svg) + 5 * svg.count("<")
            return {"svg": svg, "size": [math.ceil(scene.size.real), math.ceil(scene.size.imag)]}
        return {"svg": None, "size": [60, 20]}


class Contents:
    """The complexes, resting sets and reactions of an excerpt, ready for JSON.

    `amounts` replaces the concentrations of some complexes. `unexplained` counts the reactions
    whose pathways do not fit.
    """

    def __init__(
        self, project: Subject, excerpt: Excerpt, amounts: Mapping[str, float], room: Room
    ) -> None:
        self.gallery = Gallery(room.drawing_bytes)
        self.unexplained = 0
        self._project = project
        self._excerpt = excerpt
        self._amounts = amounts
        self._room = room
        self._energies = free_energies(project)
        self._complex_ids: dict[str, int] = {}
        self._move_ids: dict[Reaction, int] = {}
        self._set_ids = {resting_set.name: at for at, resting_set in enumerate(excerpt.sets)}
        self._link_ids = {link: at for at, link in enumerate(excerpt.links)}
        self._homes = {m.name: at for at, one in enumerate(excerpt.sets) for m in one.members}
        self._complexes: list[Json] = []
        self._moves: list[Json] = []

    def as_json(
        self,
        transients: Sequence[Complex],
        fluxes: Mapping[Reaction, float],
        makers: Mapping[str, Link],
        progress: Callable[[float], None],
    ) -> Json:
        """Return everything. The `transients` stand in the graph beside the resting sets."""
        # Drawings go to whatever comes first: a member of each set, and then the pathways.
        for one in self._excerpt.sets:
            self._complex(one.members[0].complex)
        loose = [self._complex(complex_) for complex_ in transients]
        reactions: list[Json] = []
        links = []
        for done, link in enumerate(self._excerpt.links):
            progress(done / len(self._excerpt.links))
            ids = range(len(reactions), len(reactions) + len(link.reactions))
            links.append({"ids": list(ids), "flux": _rounded(link.flux)})
            for reaction in link.reactions:
                flux = _rounded(fluxes.get(reaction, 0.0))
                reactions.append(self._reaction(reaction) | {"link": done, "flux": flux})
        sets = [self._set(one, makers.get(one.name)) for one in self._excerpt.sets]
        return {
            "complexes": self._complexes,
            "sets": sets,
            "reactions": reactions,
            "links": links,
            "moves": self._moves,
            "transients": loose,
        }

    def choice(self, complex_: Complex) -> Json:
        """Return what the page selects to show a complex."""
        if complex_.name in self._homes:
            return {"kind": "set", "id": self._homes[complex_.name]}
        return {"kind": "complex", "id": self._complex(complex_)}

    def _complex(self, complex_: Complex, sources: Sequence[Complex] = ()) -> int:
        if complex_.name in self._complex_ids:
            return self._complex_ids[complex_.name]
        fates = [] if complex_.resting else self._project.fates(complex_.name)[:_MOST_FATES]
        energy = self._energies(complex_)
        self._complexes.append(
            {
                "name": complex_.name,
                "kernel": shortened(complex_.kernel),
                "domains": _domains(complex_),
                "resting": complex_.resting,
                **self._dose([complex_]),
                "energy": None if energy is None else round(energy, 2),
                "set": self._homes.get(complex_.name),
                "fates": [(fate.resting_sets, fate.probability) for fate in fates],
                **self.gallery.picture(complex_, sources),
            }
        )
        return self._complex_ids.setdefault(complex_.name, len(self._complex_ids))

    def _set(self, resting_set: RestingSet, maker: Link | None) -> Json:
        members = sorted(resting_set.members, key=lambda member: -member.share)
        return {
            "name": resting_set.name,
            "aliases": [member.name for member in resting_set.members[1 : _MOST_ALIASES + 1]],
            # Fast one-to-one reactions keep the strands, so all members have the same domains.
            "domains": _domains(members[0].complex),
            **self._dose([member.complex for member in members]),
            "size": len(members),
            "face": self._complex(resting_set.members[0].complex),
            "members": [(self._complex(m.complex), m.share) for m in members[:MOST_MEMBERS]],
            "rest": math.fsum(member.share for member in members[MOST_MEMBERS:]),
            "hidden": self._excerpt.hidden[resting_set.name],
            "maker": self._link_ids.get(maker) if maker else None,
        }

    def _dose(self, members: Sequence[Complex]) -> Json:
        """Describe what is put in. An amount given for one member replaces those of them all."""
        given = [self._amounts[one.name] for one in members if one.name in self._amounts]
        initial = [one for one in members if one.initial]
        known = given or [one.concentration for one in initial if one.concentration is not None]
        return {
            "initial": bool(initial) or any(given),
            "concentration": math.fsum(known) if known else None,
            "constant": any(one.constant for one in initial),
        }

    def _reaction(self, reaction: Reaction) -> Json:
        fits = len(self._complexes) < self._room.complexes
        self.unexplained += not fits
        pathway = self._project.pathway(reaction) if fits else []
        return _sides(reaction, self._set_ids) | {"pathway": [self._move(m) for m in pathway]}

    def _move(self, move: Reaction) -> int:
        if move not in self._move_ids:
            for complex_ in move.complexes:
                self._complex(complex_, move.complexes[: len(move.reactants)])
            self._move_ids[move] = len(self._moves)
            self._moves.append(_sides(move, self._complex_ids) | {"type": move.type})
        return self._move_ids[move]


def _sides(reaction: Reaction, ids: dict[str, int]) -> Json:
    return {
        "reactants": [ids[name] for name in reaction.reactants],
        "products": [ids[name] for name in reaction.products],
        "rate": reaction.rate,
        "unit": reaction.unit,
        "leak": reaction.leak,
    }


def _rounded(flux: float) -> float:
    return float(f"{flux:.4g}")


def _domains(complex_: Complex) -> list[str]:
    return sorted({domain for strand in strands_of(complex_.kernel) for domain in strand.split()})
