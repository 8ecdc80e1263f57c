"""Gathers what the report's script shows. Lists refer to each other by index."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from pepperdb.chemistry.kernel import strands_of
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.pictures.drawing import MOST_MEMBERS
from pepperdb.pictures.scene import text_width
from pepperdb.pictures.strands import Easel
from pepperdb.pictures.vector import to_svg
from pepperdb.report.excerpt import Excerpt
from pepperdb.report.layers import Hub, arrange, hubs_of
from pepperdb.report.subject import Subject

Json = dict[str, Any]

# These keep a page under 10 MB, and its graph of pathways quick to pan.
_DRAWING_BYTES = 6_000_000
_MOST_COMPLEXES = 3000
_MOST_FATES = 6
_THUMBNAIL = 200 + 150j


class Contents:
    """The complexes, resting sets, reactions and graphs of an excerpt, ready for JSON."""

    def __init__(
        self,
        project: Subject,
        excerpt: Excerpt,
        transients: Sequence[Complex],
        progress: Callable[[float], None],
    ) -> None:
        self.undrawn = 0
        self.unexplained = 0
        self._project = project
        self._easel = Easel()
        self._bytes = 0
        self._complex_ids: dict[str, int] = {}
        self._move_ids: dict[Reaction, int] = {}
        self._sizes: list[complex] = []
        self._set_ids = {resting_set.name: at for at, resting_set in enumerate(excerpt.sets)}
        self._homes = {m.name: at for at, one in enumerate(excerpt.sets) for m in one.members}
        self._complexes: list[Json] = []
        self._moves: list[Json] = []

        # Whatever comes first is sure of a drawing: the sets' faces, and then the pathways.
        self._faces = [self._complex(one.members[0].complex) for one in excerpt.sets]
        self._transients = [self._complex(complex_) for complex_ in transients]
        self._reactions = []
        for done, reaction in enumerate(excerpt.reactions):
            progress(done / len(excerpt.reactions))
            self._reactions.append(self._reaction(reaction))
        self._sets = [self._set(one, excerpt.hidden[one.name]) for one in excerpt.sets]

    def as_json(self) -> Json:
        """Return everything, with both graphs laid out."""
        return {
            "complexes": self._complexes,
            "sets": self._sets,
            "reactions": self._reactions,
            "moves": self._moves,
            "graphs": {"condensed": self._condensed_graph(), "pathways": self._pathway_graph()},
        }

    def choice(self, complex_: Complex) -> Json:
        """Return what the page selects to show a complex."""
        if complex_.name in self._homes:
            return {"kind": "set", "id": self._homes[complex_.name]}
        return {"kind": "complex", "id": self._complex(complex_)}

    def _complex(self, complex_: Complex, sources: Sequence[Complex] = ()) -> int:
        if complex_.name in self._complex_ids:
            return self._complex_ids[complex_.name]
        picture, size = None, 0j
        if self._bytes < _DRAWING_BYTES:
            scene = self._easel.scene(complex_, sources)
            # Apostrophes need no escape in JSON, and the SVG's own text has neither kind of quote.
            picture = to_svg(scene, complex_.kernel, backed=False).replace('"', "'")
            size = scene.size
            self._bytes += len(picture) + 5 * picture.count("<")
        self.undrawn += picture is None
        fates = [] if complex_.resting else self._project.fates(complex_.name)[:_MOST_FATES]
        self._sizes.append(size)
        self._complexes.append(
            {
                "name": complex_.name,
                "kernel": complex_.kernel,
                "domains": _domains(complex_),
                "resting": complex_.resting,
                "initial": complex_.initial,
                "concentration": complex_.concentration,
                "constant": complex_.constant,
                "set": self._homes.get(complex_.name),
                "fates": [(fate.resting_sets, fate.probability) for fate in fates],
                "svg": picture,
            }
        )
        return self._complex_ids.setdefault(complex_.name, len(self._complex_ids))

    def _set(self, resting_set: RestingSet, hidden: int) -> Json:
        members = sorted(resting_set.members, key=lambda member: -member.share)
        initial = [member.complex for member in members if member.complex.initial]
        return {
            "name": resting_set.name,
            "aliases": [member.name for member in resting_set.members[1:]][:_MOST_COMPLEXES],
            # Fast one-to-one reactions keep the strands, so all members have the same domains.
            "domains": _domains(members[0].complex),
            "initial": bool(initial),
            "concentration": math.fsum(one.concentration or 0 for one in initial),
            "constant": any(one.constant for one in initial),
            "size": len(members),
            "members": [(self._complex(m.complex), m.share) for m in members[:MOST_MEMBERS]],
            "rest": math.fsum(member.share for member in members[MOST_MEMBERS:]),
            "hidden": hidden,
        }

    def _reaction(self, reaction: Reaction) -> Json:
        fits = len(self._complexes) < _MOST_COMPLEXES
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

    def _condensed_graph(self) -> Json:
        species = [("set", at, face) for at, face in enumerate(self._faces)]
        species += [("complex", at, at) for at in self._transients]
        hubs = hubs_of((one["reactants"], one["products"]) for one in self._reactions)
        kinds = ["reaction"] * len(hubs)
        for place, at in enumerate(self._transients, len(self._faces)):
            names = {name for fate, _ in self._complexes[at]["fates"] for name in fate}
            ends = sorted(self._set_ids[name] for name in names if name in self._set_ids)
            hubs.append(Hub((place,), tuple(ends), (at,)))
            kinds.append("complex")
        return self._graph(species, hubs, kinds)

    def _pathway_graph(self) -> Json:
        sides = [(move["reactants"], move["products"]) for move in self._moves]
        ids = sorted({at for left, right in sides for at in left + right})
        places = {at: place for place, at in enumerate(ids)}
        hubs = hubs_of(([places[at] for at in a], [places[at] for at in b]) for a, b in sides)
        return self._graph([("complex", at, at) for at in ids], hubs, ["move"] * len(hubs))

    def _graph(
        self, species: list[tuple[str, int, int]], hubs: list[Hub], kinds: list[str]
    ) -> Json:
        faces = [face for _, _, face in species]
        sources = [place for place, face in enumerate(faces) if self._complexes[face]["initial"]]
        graph = arrange([self._box(face) for face in faces], sources, hubs)
        for node, (kind, at, face) in zip(graph["species"], species, strict=True):
            node.update(kind=kind, id=at, face=face)
        for hub, kind in zip(graph["hubs"], kinds, strict=True):
            hub["kind"] = kind
        return graph

    def _box(self, face: int) -> tuple[int, int]:
        size = self._sizes[face] or 60 + 20j
        size *= min(0.85, _THUMBNAIL.real / size.real, _THUMBNAIL.imag / size.imag)
        name = 1.08 * text_width(self._complexes[face]["name"], 13)
        return round(max(size.real, name, 60) + 16), round(size.imag + 29)


def _sides(reaction: Reaction, ids: dict[str, int]) -> Json:
    return {
        "reactants": [ids[name] for name in reaction.reactants],
        "products": [ids[name] for name in reaction.products],
        "rate": reaction.rate,
        "unit": reaction.unit,
    }


def _domains(complex_: Complex) -> list[str]:
    return sorted({domain for strand in strands_of(complex_.kernel) for domain in strand.split()})
