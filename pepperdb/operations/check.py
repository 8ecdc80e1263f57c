"""Verifies a library: its file, references, hashes, SCCs, projects, and a sample of its rates."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import chain, islice

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.structure import form_hash, resting_set_hash
from pepperdb.errors import InputError, LibraryDamagedError, NotFoundError
from pepperdb.store import audit
from pepperdb.store.connection import SqliteFile
from pepperdb.store.database import Database
from pepperdb.store.models import model_hash

_SHOWN = 30
_THREADS = 2


def faults(database: Database, sample: int) -> list[str]:
    """Return what is wrong. Later stages rely on earlier ones, so the first to fail is the last."""
    from pepperdb.operations import recompute

    if not (isinstance(sample, int) and 0 <= sample < 2**63):
        raise InputError(f"`sample` is a whole number from 0, not {sample!r}.")
    with database.left_as_it_is():
        return table_faults(database) or _first(
            _found(kind, stage)
            for kind, stage in (
                ("SCCs", recompute.partition_faults(database)),
                ("reactions", recompute.reaction_faults(database, sample)),
                ("fates", recompute.fate_faults(database, sample)),
                ("condensation", recompute.condensation_faults(database, sample)),
            )
        )


@contextmanager
def verified(source: Database, target: Database, action: str) -> Iterator[None]:
    """Read a library that is to be merged or restored into another, unless it has a fault."""
    with suppress(OSError):
        if source.path and target.path and source.path.samefile(target.path):
            raise InputError(f"{source.name} is the library itself, so nothing was {action}.")
    if source.path and not os.path.exists(source.path):
        raise NotFoundError(f"There is no library at {source.name}, so nothing was {action}.")
    with source.left_as_it_is():
        for fault in table_faults(source):
            raise LibraryDamagedError(f"{source.name} is damaged, so nothing was {action}: {fault}")
        yield


def table_faults(database: Database) -> list[str]:
    """Return the faults that show without recomputing any chemistry.

    SQLite works outside Python's lock, so the stages overlap where each can have a connection.
    """
    stages: list[tuple[str, Callable[[SqliteFile], Iterator[str]]]] = [
        ("integrity", audit.integrity_faults),
        ("integrity", audit.layout_faults),
        ("references", audit.reference_faults),
        ("hashes", _hash_faults),
        ("SCCs", audit.scc_faults),
        ("projects", lambda file: chain(audit.project_faults(file), _length_faults(file))),
    ]
    with ExitStack() as stack:
        twins = [stack.enter_context(closing(twin)) for _ in stages if (twin := database.twin())]
        if not twins:
            return _first(_found(kind, stage(database)) for kind, stage in stages)
        pool = ThreadPoolExecutor(_THREADS)
        futures = [
            pool.submit(_found, kind, stage(twin))
            for (kind, stage), twin in zip(stages, twins, strict=True)
        ]
        try:
            return _first(future.result() for future in futures)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            # An interrupt that falls between two statements is lost, so it is repeated.
            while running := [future for future in futures if not future.done()]:
                for twin in twins:
                    twin.driver.interrupt()
                wait(running, timeout=0.02)


def _first(stages: Iterable[list[str]]) -> list[str]:
    return next(filter(None, stages), [])


def _found(kind: str, stage: Iterator[str]) -> list[str]:
    try:
        found = list(islice(stage, _SHOWN))
    except LibraryDamagedError as error:
        found = [str(error.__cause__ or error)]
    except (ValueError, LookupError, TypeError) as error:
        found = [f"a stored value cannot be read ({type(error).__name__}: {error})"]
    return [f"{kind}: {fault}" for fault in found]


def _hash_faults(file: SqliteFile) -> Iterator[str]:
    for number, key, options, given in audit.models(file):
        if key != model_hash(options, given):
            yield f"model {number} does not match its hash"
    for number, key, kernel, lengths in chain.from_iterable(audit.forms(file)):
        if key != form_hash(kernel, lengths):
            yield f"complex {number} does not match its hash"
    for number, key, members in chain.from_iterable(audit.resting_sets(file)):
        if key != resting_set_hash([bytes.fromhex(each) for each in (members or "").split(",")]):
            yield f"resting set {number} does not match its hash"


def _length_faults(file: SqliteFile) -> Iterator[str]:
    for project, declared, species in audit.declared_lengths(file):
        used: set[tuple[str, int]] = set()
        for kernel, digits in json.loads(species):
            used.update(zip(domains_of(kernel), map(int, digits.split()), strict=True))
        for name, _ in sorted(used - json.loads(declared).items()):
            yield f"project {project} and its complexes disagree on the length of {name}"
