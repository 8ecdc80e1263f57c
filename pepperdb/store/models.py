"""Models, each stored with its given reactions under a key made of both."""

import json
from collections.abc import Iterable
from hashlib import blake2b

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import GivenReaction, System
from pepperdb.store import schema
from pepperdb.store.database import Database


def model_hash(options: str, given: str) -> bytes:
    """Return the key of a model from its two columns. Stored libraries depend on this."""
    return blake2b(f"{options}\n{given}".encode(), digest_size=16).digest()


def model_columns(model: Model, system: System) -> tuple[bytes, str, str]:
    """Return the hash, options and given reactions of a model, as they are stored."""
    reactions = sorted(system.reactions)
    names = {name for r in reactions for kernel in r.reactants for name in domains_of(kernel)}
    lengths = {domain.name: domain.length for domain in system.domains if domain.name in names}
    options = json.dumps(model.options(), sort_keys=True)
    given = json.dumps(
        {
            "lengths": lengths,
            "reactions": [(r.type, r.reactants, r.products, r.rate) for r in reactions],
        },
        sort_keys=True,
    )
    return model_hash(options, given), options, given


def store_model(database: Database, model: Model, system: System) -> int:
    """Return the id of a model with a system's given reactions, adding it if it is new."""
    columns = model_columns(model, system)
    database.insert(schema.model, [(None, *columns)], on_conflict="IGNORE")
    return int(database.value("SELECT id FROM model WHERE hash = :hash", hash=columns[0]))


def count_expanded(database: Database, model_hash: bytes, hashes: Iterable[bytes]) -> int:
    """Return how many of these complexes have their reactions stored under a model."""
    sql = """SELECT count(*) FROM model m CROSS JOIN complex c ON c.hash = :hash
             CROSS JOIN expansion e ON e.model_id = m.id AND e.complex_id = c.id
             WHERE m.hash = :model"""
    return sum(database.value(sql, model=model_hash, hash=each) for each in hashes)


def load_model(database: Database, model_id: int) -> Model:
    """Return a model's options."""
    options = database.value("SELECT options FROM model WHERE id = :id", id=model_id)
    return Model(**json.loads(options))


def load_given(database: Database, model_id: int) -> tuple[GivenReaction, ...]:
    """Return a model's given reactions."""
    given = json.loads(database.value("SELECT given FROM model WHERE id = :id", id=model_id))
    return tuple(
        GivenReaction(kind, tuple(reactants), tuple(products), rate)
        for kind, reactants, products, rate in given["reactions"]
    )
