"""Reads of one project's network. Every order here depends on chemistry and names alone."""

from collections.abc import Iterator, Sequence

from pepperdb.store.database import Database, Row
from pepperdb.store.facts import REACTION_COLUMNS, StoredReaction, fate_key, number_or_nan
from pepperdb.store.projects import SCRATCH_NAME, ProjectRow

_IN_PROJECT = "CROSS JOIN project_complex p ON p.project_id = :project AND p.complex_id = c.id"
_EXPANSION = "CROSS JOIN expansion e ON e.model_id = :model AND e.complex_id = c.id"
_IDS = "(SELECT value FROM json_each(:ids))"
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


def _rank(column: str) -> str:
    """Return SQL that sorts named complexes by name, and after them the others by hash."""
    return f"""coalesce(
        (SELECT '0' || min(name) FROM species INDEXED BY species_by_complex
         WHERE project_id = :project AND complex_id = {column}),
        (SELECT '1' || hex(hash) FROM complex WHERE id = {column}), '')"""


class StoredCondensed:
    """A condensed reaction between resting SCCs."""

    def __init__(self, row: Row) -> None:
        self.number: int = row[0]
        self.reactants: list[int] = [scc for scc in row[1:3] if scc is not None]
        self.rate = number_or_nan(row[3])
        self.products: list[int] = []
        for entry in row[4].split(","):
            scc, copies = entry.split(":")
            self.products += [int(scc)] * int(copies)


class StoredNetwork:
    """Answers in row ids, which `queries` turns into names."""

    def __init__(self, database: Database, project: ProjectRow) -> None:
        self.database = database
        self.project = project
        self._scope = {"project": project.id, "model": project.model_id}

    def _rows(self, sql: str, **parameters: object) -> Sequence[Row]:
        return self.database.rows(sql, **self._scope, **parameters)

    def _ids(self, sql: str, **parameters: object) -> Iterator[list[int]]:
        for batch in self.database.batches(sql, **self._scope, **parameters):
            yield [row[0] for row in batch]

    def complexes(self, ids: list[int]) -> Sequence[Row]:
        """Return each member's id, hash, kernel, SCC, whether it rests, its share and its rivals.

        Rivals are the hashes of the project's other complexes that begin with the same 8 digits.
        """
        return self._rows(
            f"""SELECT c.id, c.hash, c.kernel, e.scc_id, s.resting, e.share,
                   (SELECT group_concat(lower(hex(o.hash))) FROM complex o
                    CROSS JOIN project_complex q ON q.project_id = :project AND q.complex_id = o.id
                    WHERE o.hash > substr(c.hash, 1, 4) AND o.id != c.id
                      AND o.hash < CAST(substr(c.hash, 1, 4) || :last AS BLOB))
                FROM complex c {_IN_PROJECT} {_EXPANSION}
                CROSS JOIN scc s ON s.model_id = :model AND s.id = e.scc_id
                WHERE c.id IN {_IDS}""",
            ids=ids,
            last=b"\xff" * 13,
        )

    def list_complexes(
        self, *, resting: bool | None, size: int | None, containing: str
    ) -> Iterator[list[int]]:
        """Stream the members of a kind and a size whose kernel string holds some text."""
        return self._ids(
            f"""SELECT c.id FROM project_complex p CROSS JOIN complex c ON c.id = p.complex_id
                WHERE p.project_id = :project AND instr(c.kernel, :text)
                  AND (:size IS NULL
                       OR :size = 1 + length(c.kernel) - length(replace(c.kernel, '+', '')))
                  AND (:resting IS NULL OR :resting = (
                      SELECT s.resting FROM expansion e
                      CROSS JOIN scc s ON s.model_id = :model AND s.id = e.scc_id
                      WHERE e.model_id = :model AND e.complex_id = c.id))
                ORDER BY {_rank("c.id")}""",
            resting=resting,
            size=size,
            text=containing,
        )

    def list_sets(self) -> Iterator[list[int]]:
        """Stream the resting sets."""
        return self._ids(
            f"""SELECT s.resting_set FROM project_set s WHERE s.project_id = :project
                ORDER BY {_rank("s.resting_set")}"""
        )

    def in_order(self, ids: list[int]) -> Iterator[list[int]]:
        """Stream these complexes in the order of listings."""
        return self._ids(
            f"SELECT j.value FROM json_each(:ids) j ORDER BY {_rank('j.value')}", ids=ids
        )

    def complexes_not_in(self, other: ProjectRow) -> list[int]:
        """Return the members that another project lacks."""
        rows = self._rows(
            """SELECT complex_id FROM project_complex WHERE project_id = :project
               EXCEPT SELECT complex_id FROM project_complex WHERE project_id = :other""",
            other=other.id,
        )
        return [number for (number,) in rows]

    def reactions_unlike(
        self, other: ProjectRow, tolerance: float
    ) -> list[tuple[StoredReaction, StoredReaction | None]]:
        """Return the reactions that another project lacks, or has at another rate, with its own."""
        rows = self._rows(
            f"""SELECT {REACTION_COLUMNS}, {REACTION_COLUMNS.replace("r.", "o.")}
                FROM project_reaction p CROSS JOIN reaction r ON r.id = p.reaction_id
                LEFT JOIN reaction o INDEXED BY reaction_by_reactants
                  ON o.reactant1 = r.reactant1 AND o.reactant2 IS r.reactant2
                 AND (o.type, o.product1, o.product2, o.further_products)
                  IS (r.type, r.product1, r.product2, r.further_products)
                 AND EXISTS (SELECT 1 FROM project_reaction
                             WHERE project_id = :other AND reaction_id = o.id)
                WHERE p.project_id = :project
                  AND (o.id IS NULL OR abs(o.rate - r.rate) > :tolerance * r.rate)""",
            other=other.id,
            tolerance=tolerance,
        )
        halves = [(row[: len(row) // 2], row[len(row) // 2 :]) for row in rows]
        return [(StoredReaction(r), StoredReaction(o) if o[0] else None) for r, o in halves]

    def members(self, sccs: list[int]) -> dict[int, list[int]]:
        """Return the members of these SCCs."""
        members: dict[int, list[int]] = {}
        for scc, member in self._rows(
            f"""SELECT scc_id, complex_id FROM expansion INDEXED BY expansion_by_scc
                WHERE model_id = :model AND scc_id IN {_IDS}""",
            ids=sccs,
        ):
            members.setdefault(scc, []).append(member)
        return members

    def set_hashes(self, sccs: list[int]) -> dict[int, bytes]:
        """Return the keys of these resting sets."""
        sql = f"SELECT id, hash FROM resting_set WHERE model_id = :model AND id IN {_IDS}"
        return {row[0]: row[1] for row in self._rows(sql, ids=sccs)}

    def sccs(self, ids: list[int]) -> dict[int, int]:
        """Return the SCC of each of these complexes that is in the project."""
        sql = (
            f"SELECT c.id, e.scc_id FROM complex c {_IN_PROJECT} {_EXPANSION} WHERE c.id IN {_IDS}"
        )
        return {row[0]: row[1] for row in self._rows(sql, ids=ids)}

    def with_hash_prefix(self, digits: str, limit: int, *, of_sets: bool = False) -> list[int]:
        """Return some complexes, or resting sets, whose hash begins with these hex digits."""
        table = "(SELECT * FROM resting_set WHERE model_id = :model)" if of_sets else "complex"
        rows = self._rows(
            f"""SELECT c.id FROM {table} c {_IN_PROJECT}
                WHERE c.hash BETWEEN :low AND :high ORDER BY c.hash LIMIT :limit""",
            low=bytes.fromhex(digits.ljust(32, "0")),
            high=bytes.fromhex(digits.ljust(32, "f")),
            limit=limit,
        )
        return [number for (number,) in rows]

    def fates(self, ids: list[int]) -> dict[int, dict[tuple[int, ...], float]]:
        """Return the fates of those of these complexes that are transient."""
        fates: dict[int, dict[tuple[int, ...], float]] = {}
        for number, resting_sets, probability in self._rows(
            f"""SELECT complex_id, resting_sets, probability FROM fate
                WHERE model_id = :model AND complex_id IN {_IDS}""",
            ids=ids,
        ):
            fates.setdefault(number, {})[fate_key(resting_sets)] = number_or_nan(probability)
        return fates

    def reactions(
        self,
        *,
        consuming: list[int] | None = None,
        producing: list[int] | None = None,
        type: str | None = None,
        min_rate: float = 0.0,
    ) -> Iterator[list[StoredReaction]]:
        """Stream the detailed reactions that use one of some complexes, and make one of others."""
        # The reactions of the same reactants are stored together, in the order of their products.
        order = f"ORDER BY {_rank('r.reactant1')}, {_rank('r.reactant2')}, r.id"
        for batch in self.database.batches(
            f"""SELECT {REACTION_COLUMNS} FROM project_reaction p
                CROSS JOIN reaction r ON r.id = p.reaction_id
                WHERE p.project_id = :project AND r.rate >= :min_rate
                  AND (:type IS NULL OR r.type = :type)
                {"" if consuming is None else f"AND p.reaction_id IN ({_CONSUMING})"}
                {"" if producing is None else f"AND p.reaction_id IN ({_PRODUCING})"} {order}""",
            **self._scope,
            used=consuming,
            made=producing,
            type=type,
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
                WHERE r.reactant1 IN {_IDS} AND r.reactant2 IS NULL
                  AND r.model_id = :model AND r.fast""",
            ids=ids,
        )
        return [StoredReaction(row) for row in rows]

    def fast_sources(self, ids: list[int]) -> list[int]:
        """Return the project's complexes that make any of these by one fast reaction."""
        rows = self._rows(
            f"""SELECT DISTINCT r.reactant1 FROM reaction r
                CROSS JOIN project_reaction p ON p.project_id = :project AND p.reaction_id = r.id
                WHERE r.id IN ({_PRODUCING}) AND r.fast""",
            made=ids,
        )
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
        ranks = f"{_rank('r.reactant1')}, {_rank('r.reactant2')}"
        for batch in self.database.batches(
            f"""SELECT r.number, r.reactant1, r.reactant2, r.rate,
                       (SELECT group_concat(resting_set || ':' || copies) FROM condensed_product
                        WHERE project_id = :project AND number = r.number)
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


def projects_holding(database: Database, key: bytes) -> list[str]:
    """Return the names of the projects that hold a complex."""
    return database.column(
        """SELECT j.name FROM project j CROSS JOIN complex c ON c.hash = :hash
           CROSS JOIN project_complex p ON p.project_id = j.id AND p.complex_id = c.id
           WHERE j.name != :scratch ORDER BY j.name""",
        scratch=SCRATCH_NAME,
        hash=key,
    )
