"""Chooses the part of a condensed network that one page can hold."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pepperdb.network.protocol import Network
from pepperdb.network.records import Reaction, RestingSet

_REACTIONS_PER_SET = 4


@dataclass(frozen=True)
class Excerpt:
    """Resting sets and whole reactions among them. `hidden` counts each set's other reactions."""

    sets: list[RestingSet]
    reactions: list[Reaction]
    hidden: Counter[str]
    sets_left_out: int = 0
    reactions_left_out: int = 0


def excerpt_of(network: Network, centre: Sequence[str], max_sets: int) -> Excerpt:
    """Return all that fits, nearest first to the resting sets `centre`, or to the initial ones."""
    reactions = list(network.condensed_reactions())
    sets = {resting_set.name: resting_set for resting_set in network.resting_sets()}
    max_reactions = _REACTIONS_PER_SET * max_sets
    if len(sets) <= max_sets and len(reactions) <= max_reactions:
        return Excerpt(list(sets.values()), reactions, Counter())

    touching: dict[str, list[int]] = defaultdict(list)
    for index in sorted(range(len(reactions)), key=lambda index: -reactions[index].rate):
        for name in _ends(reactions[index]):
            touching[name].append(index)
    # Of very many initial species, take few enough to leave room for what they react to.
    initial = [name for name, resting_set in sets.items() if resting_set.members[0].complex.initial]
    order = list(dict.fromkeys(centre))[:max_sets] or (initial or list(sets))[: max_sets // 2 + 1]
    shown = set(order)
    taken: set[int] = set()
    for name in order:
        for index in touching[name]:
            new = [end for end in _ends(reactions[index]) if end not in shown]
            if len(order) + len(new) <= max_sets and len(taken) < max_reactions:
                taken.add(index)
                shown.update(new)
                order += new
    return Excerpt(
        [sets[name] for name in order],
        [reactions[index] for index in sorted(taken)],
        Counter({name: len(set(touching[name]) - taken) for name in order}),
        len(sets) - len(order),
        len(reactions) - len(taken),
    )


def _ends(reaction: Reaction) -> list[str]:
    return list(dict.fromkeys(reaction.reactants + reaction.products))
