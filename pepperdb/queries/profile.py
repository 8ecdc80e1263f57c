"""All that a project knows of one complex."""

from pepperdb.network.answers import Profile
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store.network import projects_holding


def profile(catalogue: Catalogue, species: str) -> Profile:
    """Describe a complex."""
    number = catalogue.find(species)
    entry = catalogue.entry(number)
    stored = catalogue.stored
    members = catalogue.entries(stored.members([entry.scc])[entry.scc]).values()
    making, using = (
        tuple(reaction for rows in batches for reaction in catalogue.reactions(rows))
        for batches in (stored.reactions(producing=[number]), stored.reactions(consuming=[number]))
    )
    return Profile(
        entry.complex,
        tuple(sorted((member.complex for member in members), key=lambda c: (not c.named, c.name))),
        catalogue.resting_sets([entry.scc])[0] if entry.complex.resting else None,
        tuple(catalogue.fates(number)),
        making,
        using,
        tuple(projects_holding(catalogue.database, bytes.fromhex(entry.complex.hash))),
    )
