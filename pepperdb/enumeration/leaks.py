"""Which resting sets of a whole network may leak.

Only those that the initial complexes reach by fast reactions do, since leaks among all sets would
multiply the network. Their leak sites go into the index of exposed domains, which also records
what held when the project was last paired.
"""

from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.resting import LEAK_MARK
from pepperdb.store.view import View


class StaleLeaksError(Exception):
    """Some sets have met under other bounds on leaks, so the view must be walked again."""


def index_leaks(view: View, explorer: Explorer) -> dict[int, list[str]]:
    """Bring the index up to date, once the initial complexes are in the project.

    Return the leak sites of each resting set that may leak.
    """
    initial = explorer.cache.by_id(view.initial())
    explorer.cache.load_fates(initial)
    ids = list({scc for node in initial for fate in node.fates or {} for scc in fate})
    groups = [group for group in explorer.groups(ids) if group.leaking]
    places = view.places([group.id for group in groups])
    wanted = {(name, g.size, places[g.id][0]) for g in groups for name in g.leaking}
    stored = view.marked_exposures(LEAK_MARK)
    if stored - wanted:
        raise StaleLeaksError
    if missing := sorted(wanted - stored):
        first = min(position for _, _, position in missing)
        # A set meets those up to itself, so only later ones can have passed over a leak.
        if any(paired for position, paired in places.values() if position >= first):
            raise StaleLeaksError
        view.add_exposures(missing)
        view.project.watermark = min(view.project.watermark, first)
    return {group.id: list(group.leaking) for group in groups}
