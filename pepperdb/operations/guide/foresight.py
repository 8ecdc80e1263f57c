"""Meetings that are likely to matter, found without a simulation.

A chain reaction or a cascade gains one step in each round, and simulating after each would take
most of the time. These rules read only the stored network, so a pause cannot change their choice.
"""

from pepperdb.operations.guide.sites import Site
from pepperdb.operations.guide.tube import Tube
from pepperdb.store.meetings import Pair, pair_of

# The network may grow by this factor between two simulations, and by so many sets more.
_GROWTH, _SPARE_SETS = 1.3, 8
# A partner is a chief one if it binds at no less than this part of a set's fastest rate.
_CHIEF = 0.1


def short_lived(tube: Tube, duration: float, tolerance: float) -> set[Pair]:
    """Return the slow reactions of the sets that will be made, and will not last.

    Without them, what only binds and falls apart again would seem to be used up.
    """
    made = set(tube.start_amounts)
    for used, products, rate in tube.reactions:
        if len(used) == 2 or rate * duration >= tolerance:
            made.update(products)
    return {(each, 0) for each in made if tube.sets[each].slow_rate * duration >= 1}


def chief_meetings(tube: Tube, duration: float) -> set[Pair]:
    """Return the meetings that would take most of each set that is new since the last simulation.

    The partners are the sets with which the tube starts, at the amounts that they start with.
    """
    project = tube.project
    if project.resting_sets > _GROWTH * project.watermark + _SPARE_SETS:
        return set()
    offers: dict[Site, list[tuple[int, float]]] = {}
    for partner, amount in tube.start_amounts.items():
        for site, count in tube.sets[partner].sites.items():
            offers.setdefault(site, []).append((partner, count * amount))
    chosen = set()
    for new in list(tube.sets.values())[project.watermark :]:
        rates: dict[int, float] = {}
        for site, count in new.sites.items():
            fitting, rate = tube.sites.fit(site)
            for partner, amount in offers.get(fitting, ()):
                rates[partner] = rates.get(partner, 0.0) + count * rate * amount
        least = max(_CHIEF * max([new.slow_rate, *rates.values()]), 1 / duration)
        for partner, rate in rates.items():
            size = new.strands.total() + tube.sets[partner].strands.total()
            if rate >= least and not 0 < project.max_complex_size < size:
                chosen.add(pair_of(new.id, partner))
    return chosen
