"""What `check` asks of the tables."""

from collections.abc import Iterator, Sequence

from pepperdb.store import rules, schema
from pepperdb.store.connection import SqliteFile
from pepperdb.store.statements import Row

_SHOWN = 10
_CACHE_KIB = 256 * 1024
# SQLite sorts numbers before text, and text before blobs. Comparing is quicker than `typeof`.
_WRONG_TYPE = {
    int: "+{0} != {0} | 0",
    bool: "+{0} != {0} | 0",
    float: "+{0} >= ''",
    str: "+{0} < '' OR +{0} >= x''",
    bytes: "+{0} < x''",
}


def _broken(database: SqliteFile, queries: dict[str, str]) -> Iterator[str]:
    for fault, sql in queries.items():
        for row in database.rows(f"{sql} LIMIT {_SHOWN}"):
            yield fault.format(*row)


def integrity_faults(database: SqliteFile) -> Iterator[str]:
    """Yield what SQLite finds wrong with its own pages and indexes."""
    # Each row is looked up in the index of hashes, which is in no order.
    database.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
    for fault in database.column(f"PRAGMA integrity_check({_SHOWN})"):
        if fault != "ok":
            yield " ".join(fault.split())


def layout_faults(database: SqliteFile) -> Iterator[str]:
    """Yield missing tables and indexes, and columns that hold a value of another type."""
    present = set(database.column("SELECT name FROM sqlite_master"))
    for table in schema.metadata.tables.values():
        names = [table.name, *sorted(str(index.name) for index in table.indexes)]
        if missing := [name for name in names if name not in present]:
            yield f"{missing[0]} is missing"
            continue
        # One pass over a sound table is enough. Only a faulty one is searched by column.
        tests = {str(c): _WRONG_TYPE[c.type.python_type].format(c) for c in table.columns}
        where = f"SELECT 1 FROM {table.name} WHERE"
        if database.rows(f"{where} {' OR '.join(tests.values())} LIMIT 1"):
            for column, test in tests.items():
                if database.rows(f"{where} {test} LIMIT 1"):
                    yield f"{column} holds a value of the wrong type"


def reference_faults(database: SqliteFile) -> Iterator[str]:
    """Yield rows that refer to missing ones."""
    return _broken(database, rules.REFERENCES)


def scc_faults(database: SqliteFile) -> Iterator[str]:
    """Yield SCCs that do not fit their members, shares or fates."""
    return _broken(database, rules.SCCS)


def project_faults(database: SqliteFile) -> Iterator[str]:
    """Yield projects that are not closed, or not as their counts say."""
    return _broken(database, rules.PROJECTS | rules.PROGRESS)


def models(database: SqliteFile) -> Sequence[Row]:
    """Return each model's id, hash, options and given reactions."""
    return database.rows("SELECT * FROM model")


def forms(database: SqliteFile) -> Iterator[Sequence[Row]]:
    """Stream each complex's id, hash, kernel string and lengths."""
    return database.batches("SELECT id, hash, kernel, lengths FROM complex")


def declared_lengths(database: SqliteFile) -> Sequence[Row]:
    """Return each project's name, with JSON of its domains' lengths and of its species' forms."""
    return database.rows(
        """SELECT name,
               (SELECT json_group_object(name, length) FROM domain WHERE project_id = j.id),
               (SELECT json_group_array(json_array(c.kernel, c.lengths)) FROM species s
                CROSS JOIN complex c ON c.id = s.complex_id WHERE s.project_id = j.id)
           FROM project j"""
    )


def resting_sets(database: SqliteFile) -> Iterator[Sequence[Row]]:
    """Stream each resting set's id and hash, and its members' hashes in hex."""
    return database.batches(
        """SELECT s.id, s.hash, (SELECT group_concat(hex(c.hash))
               FROM expansion e INDEXED BY expansion_by_scc JOIN complex c ON c.id = e.complex_id
               WHERE e.model_id = s.model_id AND e.scc_id = s.id)
           FROM resting_set s"""
    )
