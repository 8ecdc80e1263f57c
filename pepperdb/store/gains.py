"""Reads of a project that is still growing, each of which starts where the last one ended."""

from collections.abc import Sequence

from pepperdb.store.database import Database, Row
from pepperdb.store.facts import fate_key, number_or_nan
from pepperdb.store.projects import ProjectRow


def members_from(database: Database, project: ProjectRow, position: int) -> Sequence[Row]:
    """Return the members of the resting sets from a position on, in order.

    Each comes as its set's id, its kernel string, its share and the sum of its slow rates.
    """
    return database.rows(
        """SELECT s.resting_set, c.kernel, e.share,
               (SELECT total(rate) FROM reaction INDEXED BY reaction_by_reactants
                WHERE reactant1 = c.id AND reactant2 IS NULL AND model_id = :model AND NOT fast)
           FROM project_set s
           CROSS JOIN expansion e INDEXED BY expansion_by_scc
               ON e.model_id = :model AND e.scc_id = s.resting_set
           CROSS JOIN complex c ON c.id = e.complex_id
           WHERE s.project_id = :id AND s.position >= :position ORDER BY s.position""",
        id=project.id,
        model=project.model_id,
        position=position,
    )


def condensed_from(
    database: Database, project: ProjectRow, number: int
) -> list[tuple[tuple[int, ...], tuple[int, ...], float]]:
    """Return the reactants, products and rate of the condensed reactions from a number on."""
    products: dict[int, list[int]] = {}
    for reaction, resting_set, copies in database.rows(
        """SELECT number, resting_set, copies FROM condensed_product
           WHERE project_id = :id AND number >= :number""",
        id=project.id,
        number=number,
    ):
        products.setdefault(reaction, []).extend([resting_set] * copies)
    rows = database.rows(
        """SELECT number, reactant1, reactant2, rate FROM condensed_reaction
           WHERE project_id = :id AND number >= :number""",
        id=project.id,
        number=number,
    )
    return [
        (tuple(sorted(filter(None, reactants))), tuple(sorted(products[at])), number_or_nan(rate))
        for at, *reactants, rate in rows
    ]


def initial_fates(
    database: Database, project: ProjectRow
) -> dict[str, dict[tuple[int, ...], float]]:
    """Return the fates of each transient initial complex, by its kernel string."""
    fates: dict[str, dict[tuple[int, ...], float]] = {}
    for kernel, resting_sets, probability in database.rows(
        """SELECT c.kernel, f.resting_sets, f.probability FROM species s
           CROSS JOIN fate f ON f.model_id = :model AND f.complex_id = s.complex_id
           CROSS JOIN complex c ON c.id = s.complex_id
           WHERE s.project_id = :id AND s.concentration IS NOT 0""",
        id=project.id,
        model=project.model_id,
    ):
        fates.setdefault(kernel, {})[fate_key(resting_sets)] = number_or_nan(probability)
    return fates


def slowest_fast_rate(database: Database, project: ProjectRow) -> float | None:
    """Return the lowest rate of a project's fast reactions, if it has any."""
    rate: float | None = database.value(
        """SELECT min(r.rate) FROM project_reaction p CROSS JOIN reaction r ON r.id = p.reaction_id
           WHERE p.project_id = :id AND r.fast""",
        id=project.id,
    )
    return rate


def named_but_absent(database: Database, project: ProjectRow) -> list[str]:
    """Return the kernel strings of the named complexes that a project has not reached."""
    return database.column(
        """SELECT DISTINCT c.kernel FROM species s CROSS JOIN complex c ON c.id = s.complex_id
           WHERE s.project_id = :id AND NOT EXISTS (
               SELECT 1 FROM project_complex WHERE project_id = :id AND complex_id = c.id)""",
        id=project.id,
    )
