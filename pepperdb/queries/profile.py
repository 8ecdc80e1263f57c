"""All that a project knows of one complex."""

from pepperdb.chemistry.system import System
from pepperdb.network.answers import Profile
from pepperdb.network.records import Reaction
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store.models import load_model
from pepperdb.store.search import projects_holding


def profile(catalogue: Catalogue, number: int) -> Profile:
    """Describe a complex."""
    entry = catalogue.entry(number)
    members = catalogue.entries(catalogue.stored.members([entry.scc])[entry.scc]).values()
    return Profile(
        entry.complex,
        tuple(sorted((member.complex for member in members), key=lambda c: (not c.named, c.name))),
        catalogue.resting_sets([entry.scc])[0] if entry.complex.resting else None,
        tuple(catalogue.fates(number)),
        making(catalogue, number),
        using(catalogue, number),
        tuple(projects_holding(catalogue.database, bytes.fromhex(entry.complex.hash))),
        _free_energy(catalogue, entry.complex.kernel),
    )


def making(catalogue: Catalogue, number: int) -> tuple[Reaction, ...]:
    """Return the detailed reactions that make a complex."""
    batches = catalogue.stored.reactions(producing=[number])
    return tuple(reaction for rows in batches for reaction in catalogue.reactions(rows))


def using(catalogue: Catalogue, number: int) -> tuple[Reaction, ...]:
    """Return the detailed reactions that use a complex."""
    batches = catalogue.stored.reactions(consuming=[number])
    return tuple(reaction for rows in batches for reaction in catalogue.reactions(rows))


def _free_energy(catalogue: Catalogue, kernel: str) -> float | None:
    from pepperdb.chemistry.reactor import Reactor

    model = load_model(catalogue.database, catalogue.project.model_id)
    return Reactor(model, System(catalogue.domains)).free_energy(kernel)
