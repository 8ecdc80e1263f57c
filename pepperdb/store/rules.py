"""The rules that the rows of a sound library keep.

CROSS JOIN and INDEXED BY fix the order of each join, so that every rule takes linear time.
"""

from typing import get_args

from pepperdb.network.records import State

_SCC_OF = "(SELECT scc_id FROM expansion WHERE model_id = r.model_id AND complex_id = {})"
_NOT_HELD = "NOT EXISTS (SELECT 1 FROM project_complex WHERE project_id = j.id AND complex_id = {})"
_NOT_A_SET = "NOT EXISTS (SELECT 1 FROM project_set WHERE project_id = j.id AND resting_set = {})"

# Each rule is a fault, and a query for the values that fill its blanks.
REFERENCES = {
    "a row of {} refers to a missing {}": """
        SELECT DISTINCT "table", parent FROM pragma_foreign_key_check""",
    "reaction {} has a missing product": """
        SELECT r.id FROM reaction r, json_each(r.further_products) f
        WHERE r.further_products IS NOT NULL AND f.value NOT IN (SELECT id FROM complex)""",
    "a fate of complex {} refers to a missing resting set": """
        SELECT f.complex_id FROM fate f, json_each(f.resting_sets) j WHERE NOT EXISTS (
            SELECT 1 FROM resting_set WHERE model_id = f.model_id AND id = j.value)""",
}

SCCS = {
    "complex {} is in an SCC that is missing": """
        SELECT complex_id FROM expansion e WHERE scc_id IS NOT NULL AND NOT EXISTS (
            SELECT 1 FROM scc WHERE model_id = e.model_id AND id = e.scc_id)""",
    "SCC {} has the wrong number of members": """
        SELECT id FROM scc s WHERE members != (
            SELECT count(*) FROM expansion INDEXED BY expansion_by_scc
            WHERE model_id = s.model_id AND scc_id = s.id)""",
    "SCC {} is wrongly classified as resting or transient": f"""
        SELECT id FROM scc s WHERE resting = EXISTS (
            SELECT 1 FROM expansion e INDEXED BY expansion_by_scc
            CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                ON r.reactant1 = e.complex_id AND r.reactant2 IS NULL
            WHERE e.model_id = s.model_id AND e.scc_id = s.id AND r.model_id = s.model_id
              AND r.fast AND {_SCC_OF.format("r.product1")} IS NOT s.id)
        OR resting != EXISTS (SELECT 1 FROM resting_set WHERE model_id = s.model_id AND id = s.id)
        """,
    "the shares of resting set {} do not add up to 1": """
        SELECT id FROM resting_set s WHERE 1e-9 < (
            SELECT abs(sum(share) - 1) FROM expansion INDEXED BY expansion_by_scc
            WHERE model_id = s.model_id AND scc_id = s.id)""",
    "the shares of resting set {} are not stationary": """
        SELECT DISTINCT scc_id FROM (
            SELECT a.model_id, a.scc_id, iif(side.value, b.complex_id, a.complex_id) AS member,
                   side.value * a.share * r.rate AS inflow, a.share * r.rate AS flow
            FROM scc s CROSS JOIN expansion a INDEXED BY expansion_by_scc
                ON a.model_id = s.model_id AND a.scc_id = s.id
            CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                ON r.reactant1 = a.complex_id AND r.reactant2 IS NULL AND r.model_id = s.model_id
            CROSS JOIN expansion b
                ON b.model_id = s.model_id AND b.complex_id = r.product1 AND b.scc_id = s.id
            CROSS JOIN json_each('[0, 1]') side
            WHERE s.resting AND s.members > 1)
        GROUP BY model_id, member HAVING abs(2 * sum(inflow) - sum(flow)) > 1e-9 * sum(flow) + 1e-99
        """,
    "the fates of complex {} do not add up to 1": """
        SELECT e.complex_id FROM expansion e
        CROSS JOIN scc s ON s.model_id = e.model_id AND s.id = e.scc_id
        WHERE NOT s.resting AND (SELECT count(*) = 0 OR abs(sum(probability) - 1) > 1e-9
            FROM fate WHERE model_id = e.model_id AND complex_id = e.complex_id)""",
}

PROJECTS = {
    "project {} has the wrong counts": """
        SELECT name FROM project j WHERE (complexes, reactions, resting_sets, condensed_reactions)
            != ((SELECT count(*) FROM project_complex WHERE project_id = j.id),
                (SELECT count(*) FROM project_reaction WHERE project_id = j.id),
                (SELECT count(*) FROM project_set WHERE project_id = j.id),
                (SELECT count(*) FROM condensed_reaction WHERE project_id = j.id))""",
    "project {} is in an unknown state": f"""
        SELECT name FROM project WHERE state NOT IN {get_args(State)}""",
    "project {} has no log": """
        SELECT name FROM project WHERE id NOT IN (SELECT project_id FROM run)""",
    "project {} holds complex {}, which is not classified": """
        SELECT j.name, p.complex_id FROM project j
        CROSS JOIN project_complex p ON p.project_id = j.id
        LEFT JOIN expansion e ON e.model_id = j.model_id AND e.complex_id = p.complex_id
        WHERE e.scc_id IS NULL""",
    "project {} holds reaction {}, but not all its complexes": f"""
        SELECT j.name, r.id FROM project j CROSS JOIN project_reaction p ON p.project_id = j.id
        CROSS JOIN reaction r ON r.id = p.reaction_id
        WHERE {_NOT_HELD.format("r.reactant1")} OR {_NOT_HELD.format("r.product1")}
           OR (r.reactant2 IS NOT NULL AND {_NOT_HELD.format("r.reactant2")})
           OR (r.product2 IS NOT NULL AND {_NOT_HELD.format("r.product2")})
           OR (r.further_products IS NOT NULL AND EXISTS (
               SELECT 1 FROM json_each(r.further_products) f WHERE {_NOT_HELD.format("f.value")}))
        """,
    "project {} lacks the fast reaction {}": """
        SELECT j.name, r.id FROM project j CROSS JOIN project_complex p ON p.project_id = j.id
        CROSS JOIN reaction r INDEXED BY reaction_by_reactants
            ON r.reactant1 = p.complex_id AND r.reactant2 IS NULL
        WHERE r.model_id = j.model_id AND r.fast AND NOT EXISTS (
            SELECT 1 FROM project_reaction WHERE project_id = j.id AND reaction_id = r.id)""",
    "project {} has a condensed reaction without products": """
        SELECT j.name FROM project j CROSS JOIN condensed_reaction r ON r.project_id = j.id
        WHERE NOT EXISTS (
            SELECT 1 FROM condensed_product WHERE project_id = j.id AND number = r.number)""",
}

PROGRESS = {
    # A guided project keeps track in `meeting`, and the others by their watermark.
    "project {} is called finished, but has work left": f"""
        SELECT name FROM project j WHERE state != 'paused' AND (
            (duration IS NULL AND watermark != resting_sets)
            OR EXISTS (SELECT 1 FROM meeting WHERE project_id = j.id AND NOT done)
            OR EXISTS (SELECT 1 FROM species s WHERE project_id = j.id AND concentration IS NOT 0
                       AND {_NOT_HELD.format("s.complex_id")}))""",
    "project {} has a meeting of a resting set that it does not hold": f"""
        SELECT j.name FROM project j CROSS JOIN meeting m ON m.project_id = j.id
        WHERE {_NOT_A_SET.format("m.one")} OR {_NOT_A_SET.format("m.other")}""",
}

# These can be asked of a library in any format.
OF_EVERY_FORMAT = REFERENCES | SCCS | PROJECTS
