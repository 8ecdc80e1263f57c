"""Chooses the part of a condensed network that one page can hold."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pepperdb.network.records import RestingSet
from pepperdb.report.ranking import Link

_REACTIONS_PER_SET = 4


@dataclass(frozen=True)
class Excerpt:
    """Resting sets and whole reactions among them. `hidden` counts each set's other reactions."""

    sets: list[RestingSet]
    links: list[Link]
    hidden: Counter[str]

    @property
    def reaction_count(self) -> int:
        """The number of reactions, in which a reverse counts too."""
        return sum(len(link.reactions) for link in self.links)


def excerpt_of(
    sets: Sequence[RestingSet], links: Sequence[Link], centre: Sequence[str], max_sets: int
) -> Excerpt:
    """Return the resting sets `centre`, and as many of the first links as fit with them."""
    shown = dict.fromkeys(centre[:max_sets])
    taken: list[Link] = []
    hidden: Counter[str] = Counter()
    room, full = _REACTIONS_PER_SET * max_sets, False
    for link in links:
        new = [name for name in link.ends if name not in shown]
        # After the first link that does not fit, only those among the chosen sets are taken.
        full = full or len(shown) + len(new) > max_sets
        if (full and new) or len(link.reactions) > room:
            hidden.update(dict.fromkeys(link.ends, len(link.reactions)))
            continue
        taken.append(link)
        shown.update(dict.fromkeys(new))
        room -= len(link.reactions)
    # Any room that is left goes to the sets that do not react, and a page is never empty.
    rest = [
        one.name for one in sets if one.name not in shown and not (shown and one.name in hidden)
    ]
    shown.update(dict.fromkeys(rest[: max_sets - len(shown)]))
    by_name = {one.name: one for one in sets}
    return Excerpt([by_name[name] for name in shown], taken, hidden)
