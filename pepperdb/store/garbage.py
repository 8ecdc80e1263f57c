"""Dropping the facts that no project uses."""

from pepperdb.store import projects
from pepperdb.store.database import Database

# The members of projects, and all that the frontier leads to, since its fates may refer to that.
_KEPT_EXPANSIONS = """
    WITH RECURSIVE ahead(model_id, complex_id) AS (
        SELECT j.model_id, f.complex_id FROM frontier f JOIN project j ON j.id = f.project_id
        UNION SELECT a.model_id, product.value FROM ahead a
        CROSS JOIN reaction r INDEXED BY reaction_by_reactants
            ON r.reactant1 = a.complex_id AND r.reactant2 IS NULL
        CROSS JOIN json_tree(json_array(r.product1, r.product2, json(r.further_products))) product
        WHERE r.model_id = a.model_id AND r.fast AND product.type = 'integer')
    INSERT OR IGNORE INTO temp.kept
    SELECT j.model_id, p.complex_id FROM project_complex p JOIN project j ON j.id = p.project_id
    UNION ALL SELECT * FROM ahead
"""

# The reactions of a pair stay or go together. A paused project may yet need any pair of its own.
_KEPT_PAIRS = """
    INSERT OR IGNORE INTO temp.kept_pair
    SELECT r.model_id, r.reactant1, r.reactant2 FROM project_reaction p
    CROSS JOIN reaction r ON r.id = p.reaction_id WHERE r.reactant2 IS NOT NULL
    UNION ALL SELECT r.model_id, r.reactant1, r.reactant2 FROM project j
    CROSS JOIN project_complex a ON a.project_id = j.id
    CROSS JOIN reaction r INDEXED BY reaction_by_reactants ON r.reactant1 = a.complex_id
    CROSS JOIN project_complex b ON b.project_id = j.id AND b.complex_id = r.reactant2
    WHERE j.state = 'paused' AND r.model_id = j.model_id
"""

_UNUSED_REACTIONS = """
    DELETE FROM reaction AS r WHERE CASE WHEN r.reactant2 IS NULL
    THEN NOT EXISTS (SELECT 1 FROM temp.kept WHERE model_id = r.model_id AND id = r.reactant1)
    ELSE NOT EXISTS (SELECT 1 FROM temp.kept_pair
                     WHERE model_id = r.model_id AND one = r.reactant1 AND other = r.reactant2)
    END
"""

_UNUSED_COMPLEXES = """
    DELETE FROM complex AS c
    WHERE c.id NOT IN (SELECT id FROM temp.kept UNION ALL SELECT complex_id FROM species)
      AND NOT EXISTS (SELECT 1 FROM reaction WHERE product1 = c.id)
      AND NOT EXISTS (SELECT 1 FROM reaction WHERE product2 = c.id)
      AND c.id NOT IN (SELECT f.value FROM reaction r, json_each(r.further_products) f
                       WHERE r.further_products IS NOT NULL)
"""


def collect(database: Database) -> tuple[int, int]:
    """Drop unused facts and shrink the file. Return how many complexes and reactions went."""
    with database.locked():
        with database.writing():
            projects.remove_scratch(database)
            database.execute(
                """CREATE TEMP TABLE kept (model_id INTEGER, id INTEGER, PRIMARY KEY (model_id, id))
                   WITHOUT ROWID"""
            )
            database.execute(
                """CREATE TEMP TABLE kept_pair (model_id INTEGER, one INTEGER, other INTEGER,
                   PRIMARY KEY (model_id, one, other)) WITHOUT ROWID"""
            )
            database.execute(_KEPT_EXPANSIONS)
            database.execute(_KEPT_PAIRS)
            reactions = database.execute(_UNUSED_REACTIONS)
            for table, column in (
                ("expansion", "complex_id"),
                ("fate", "complex_id"),
                ("scc", "id"),
                ("resting_set", "id"),
            ):
                database.execute(
                    f"""DELETE FROM {table} AS t WHERE NOT EXISTS (SELECT 1 FROM temp.kept k
                        WHERE k.model_id = t.model_id AND k.id = t.{column})"""
                )
            complexes = database.execute(_UNUSED_COMPLEXES)
            database.execute("DELETE FROM model WHERE id NOT IN (SELECT model_id FROM project)")
            database.execute("DROP TABLE temp.kept")
            database.execute("DROP TABLE temp.kept_pair")
        database.execute("VACUUM")
    return complexes, reactions
