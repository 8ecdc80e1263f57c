"""Reads of one project's reactions, detailed and condensed."""

from collections.abc import Iterator

from pepperdb.store.complexes import FEW_ROWS, IDS, StoredComplexes, rank
from pepperdb.store.database import Row
from pepperdb.store.facts import REACTION_COLUMNS, StoredReaction, number_or_nan

_USED = "(SELECT value FROM json_each(:used))"
_MADE = "(SELECT value FROM json_each(:made))"

# Only given reactions have further products, and they are few.
_PRODUCING = f"""
    SELECT id FROM reaction WHERE product1 IN {_MADE}
    UNION SELECT id FROM reaction WHERE product2 IN {_MADE}
    UNION SELECT r.id FROM reaction r INDEXED BY reaction_with_further_products,
                           json_each(r.further_products) f
          WHERE r.further_products IS NOT NULL AND f.value IN {_MADE}
"""
_CONSUMING = f"""
    SELECT id FROM reaction WHERE reactant1 IN {_USED}
    UNION SELECT id FROM reaction WHERE reactant2 IN {_USED}
"""
_IS_CONSUMING = f"(r.reactant1 IN {_USED} OR r.reactant2 IN {_USED})"
_IS_PRODUCING = f"""(r.product1 IN {_MADE} OR r.product2 IN {_MADE}
    OR (r.further_products IS NOT NULL
        AND EXISTS (SELECT 1 FROM json_each(r.further_products) f WHERE f.value IN {_MADE})))"""
_CONDENSED_CONSUMING = f"""
    SELECT number FROM condensed_reaction INDEXED BY condensed_by_reactant1
    WHERE project_id = :project AND reactant1 IN {_USED}
    UNION SELECT number FROM condensed_reaction INDEXED BY condensed_by_reactant2
    WHERE project_id = :project AND reactant2 IN {_USED}
"""
_CONDENSED_PRODUCING = f"""
    SELECT DISTINCT number FROM condensed_product INDEXED BY condensed_by_product
    WHERE project_id = :project AND resting_set IN {_MADE}
"""


class StoredCondensed:
    """A condensed reaction between resting SCCs."""

    def __init__(self, row: Row) -> None:
        self.number: int = row[0]
        self.reactants: list[int] = [scc for scc in row[1:3] if scc is not None]
        self.rate = number_or_nan(row[3])
        self.leak = bool(row[5])
        self.products: list[int] = []
        for entry in row[4].split(","):
            scc, copies = entry.split(":")
            self.products += [int(scc)] * int(copies)


class StoredNetwork(StoredComplexes):
    """A project's complexes and reactions, in row ids."""

    def _selecting(self, *, consuming: bool, producing: bool) -> str:
        """Return the SQL after SELECT for the reactions that use `:used` and make `:made`."""
        uses, makes = f"p.reaction_id IN ({_CONSUMING})", f"p.reaction_id IN ({_PRODUCING})"
        if self.project.reactions <= FEW_ROWS:
            uses, makes = _IS_CONSUMING, _IS_PRODUCING
        return f"""FROM project_reaction p CROSS JOIN reaction r ON r.id = p.reaction_id
                   WHERE p.project_id = :project
                     AND {uses if consuming else "1"} AND {makes if producing else "1"}"""

    def reactions(
        self,
        *,
        consuming: list[int] | None = None,
        producing: list[int] | None = None,
        types: list[str] | None = None,
        min_rate: float = 0.0,
    ) -> Iterator[list[StoredReaction]]:
        """Stream the detailed reactions that use one of some complexes, and make one of others."""
        # The reactions of the same reactants are stored together, in the order of their products.
        for batch in self.database.batches(
            f"""SELECT {REACTION_COLUMNS}
                {self._selecting(consuming=consuming is not None, producing=producing is not None)}
                  AND r.rate >= :min_rate
                  AND (:types IS NULL OR r.type IN (SELECT value FROM json_each(:types)))
                ORDER BY {rank("r.reactant1")}, {rank("r.reactant2")}, r.id""",
            **self._scope,
            used=consuming,
            made=producing,
            types=types,
            min_rate=min_rate,
        ):
            yield [StoredReaction(row) for row in batch]

    def slow_reactions(self, sets: list[int]) -> list[StoredReaction]:
        """Return the slow reactions of a pair of resting sets, or of one alone."""
        second = (
            "(SELECT scc_id FROM expansion WHERE model_id = :model AND complex_id = r.reactant2)"
        )
        rows = self._rows(
            f"""SELECT {REACTION_COLUMNS} FROM expansion e INDEXED BY expansion_by_scc
                CROSS JOIN reaction r INDEXED BY reaction_by_reactants ON r.reactant1 = e.complex_id
                CROSS JOIN project_reaction p ON p.project_id = :project AND p.reaction_id = r.id
                WHERE e.model_id = :model AND e.scc_id IN (:one, :other) AND NOT r.fast
                  AND {second} IS iif(e.scc_id = :one, :other, :one)""",
            one=sets[0],
            other=sets[1] if len(sets) > 1 else None,
        )
        return [StoredReaction(row) for row in rows]

    def fast_reactions(self, ids: list[int]) -> list[StoredReaction]:
        """Return the fast reactions of these complexes."""
        rows = self._rows(
            f"""SELECT {REACTION_COLUMNS} FROM reaction r INDEXED BY reaction_by_reactants
                WHERE r.reactant1 IN {IDS} AND r.reactant2 IS NULL
                  AND r.model_id = :model AND r.fast""",
            ids=ids,
        )
        return [StoredReaction(row) for row in rows]

    def fast_sources(self, ids: list[int]) -> list[int]:
        """Return the project's complexes that make any of these by one fast reaction."""
        making = self._selecting(consuming=False, producing=True)
        rows = self._rows(f"SELECT DISTINCT r.reactant1 {making} AND r.fast", made=ids)
        return [number for (number,) in rows]

    def condensed(
        self,
        *,
        consuming: list[int] | None = None,
        producing: list[int] | None = None,
        ordered: bool = True,
    ) -> Iterator[list[StoredCondensed]]:
        """Stream the condensed reactions that use one of some sets, and make one of others.

        When ordered, those of the same reactants come together, in no particular order.
        """
        ranks = f"{rank('r.reactant1')}, {rank('r.reactant2')}"
        for batch in self.database.batches(
            f"""SELECT r.number, r.reactant1, r.reactant2, r.rate,
                       (SELECT group_concat(resting_set || ':' || copies) FROM condensed_product
                        WHERE project_id = :project AND number = r.number),
                       r.leak
                FROM condensed_reaction r WHERE r.project_id = :project
                {"" if consuming is None else f"AND r.number IN ({_CONDENSED_CONSUMING})"}
                {"" if producing is None else f"AND r.number IN ({_CONDENSED_PRODUCING})"}
                {f"ORDER BY min({ranks}), max({ranks})" if ordered else ""}""",
            **self._scope,
            used=consuming,
            made=producing,
        ):
            yield [StoredCondensed(row) for row in batch]

    def has_unknown_rate(self) -> bool:
        """Tell whether some condensed rate could not be computed."""
        sql = (
            "SELECT 1 FROM condensed_reaction WHERE project_id = :project AND rate IS NULL LIMIT 1"
        )
        return bool(self._rows(sql))
