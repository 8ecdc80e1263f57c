"""Models whose facts an earlier release found under a rule that has been corrected.

A migration gives such a model a key that no run computes. Its projects keep their networks until
their next run, which walks them again under the right key.
"""

from pepperdb.store.database import Database

_MARK = "iif(json_valid(given), json_extract(given, '$.outdated'), NULL)"

# Each is a fault, and a query for whether the project `:id` shows it.
_FAULTS = {
    "added a given reaction with no type to the model's own, where it should replace that": """
        SELECT 1 FROM project_reaction p CROSS JOIN reaction g ON g.id = p.reaction_id
        CROSS JOIN reaction r INDEXED BY reaction_by_reactants
            ON r.reactant1 = g.reactant1 AND r.reactant2 IS g.reactant2
        WHERE p.project_id = :id AND lower(g.type) IN ('given', 'k', 'rate')
          AND (r.model_id, r.product1, r.product2, r.further_products)
              IS (g.model_id, g.product1, g.product2, g.further_products)
          AND r.type IN ('bind11', 'bind21', 'open', 'branch-3way', 'branch-4way')""",
    "left some of its shares or fates unsolved": """
        SELECT 1 FROM project_set s
        CROSS JOIN expansion e ON e.model_id = :model AND e.complex_id = s.resting_set
        WHERE s.project_id = :id AND e.share IS NULL
        UNION ALL SELECT 1 FROM project_complex p
        CROSS JOIN fate f ON f.model_id = :model AND f.complex_id = p.complex_id
        WHERE p.project_id = :id AND f.probability IS NULL""",
}


def former_key(database: Database, model_id: int) -> str | None:
    """Return the key that an outdated model once had, or None for any other model."""
    key: str | None = database.value(f"SELECT {_MARK} FROM model WHERE id = :id", id=model_id)
    return key


def faults(database: Database, project_id: int, model_id: int) -> list[str]:
    """Return what the earlier release did wrong in a project. Most have nothing wrong."""
    if not former_key(database, model_id):
        return []
    return [
        fault
        for fault, sql in _FAULTS.items()
        if database.rows(f"{sql} LIMIT 1", id=project_id, model=model_id)
    ]
