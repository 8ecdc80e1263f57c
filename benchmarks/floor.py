"""Time what SQLite alone needs to store a network of a given size, which no library can beat.

python benchmarks/floor.py COMPLEXES REACTIONS
"""

import random
import sqlite3
import sys
import tempfile
import time
from contextlib import closing

_COMPLEXES_TO_A_COMMIT = 50_000
_SETUP = (
    "PRAGMA journal_mode = wal",
    "PRAGMA synchronous = normal",
    f"PRAGMA cache_size = -{256 * 1024}",
    "CREATE TABLE species (id INTEGER PRIMARY KEY, key BLOB UNIQUE, structure BLOB)",
    "CREATE TABLE step (id INTEGER PRIMARY KEY, source, target, rate)",
    "CREATE INDEX step_by_source ON step (source)",
    "CREATE INDEX step_by_target ON step (target)",
)


def bare_inserts(complexes: int, reactions: int) -> float:
    """Return the seconds spent in SQLite. Making up the rows is not counted."""
    rng = random.Random(0)
    spent = 0.0
    with tempfile.TemporaryDirectory() as folder, closing(sqlite3.connect(f"{folder}/db")) as db:
        for statement in _SETUP:
            db.execute(statement)
        for start in range(0, complexes, _COMPLEXES_TO_A_COMMIT):
            stop = min(start + _COMPLEXES_TO_A_COMMIT, complexes)
            species = [(n, rng.randbytes(16), rng.randbytes(80)) for n in range(start, stop)]
            numbers = range(start * reactions // complexes, stop * reactions // complexes)
            steps = [(n, n * complexes // reactions, rng.randrange(start, stop)) for n in numbers]
            spent -= time.perf_counter()
            db.executemany("INSERT INTO species VALUES (?, ?, ?)", species)
            db.executemany("INSERT INTO step VALUES (?, ?, ?, 1.0)", steps)
            db.commit()
            spent += time.perf_counter()
    return spent


if __name__ == "__main__":
    print(f"{bare_inserts(*map(int, sys.argv[1:])):.2f}")
