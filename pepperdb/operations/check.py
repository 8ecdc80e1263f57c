"""Verifies a library: its file, references, hashes, SCCs, projects, and a sample of its rates."""

import math
import os
import random
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.structure import form_hash, resting_set_hash
from pepperdb.condensation.fates import combined
from pepperdb.errors import CondensationError, InputError, LibraryDamagedError, NotFoundError
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.rate import contributions
from pepperdb.store import audit, projects
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts
from pepperdb.store.inputs import load_domains, load_species
from pepperdb.store.models import load_given, load_model, model_hash

_SHOWN = 30
_TOLERANCE = 1e-9


def faults(database: Database, sample: int) -> list[str]:
    """Return what is wrong. Later stages rely on earlier ones, so the first to fail is the last."""
    if not (isinstance(sample, int) and 0 <= sample < 2**63):
        raise InputError(f"The sample is a whole number from 0, not {sample!r}.")
    with database.left_as_it_is():
        return table_faults(database) or _first_failure(
            ("SCCs", _partition_faults(database)),
            ("reactions", _reaction_faults(database, sample)),
            ("fates", _fate_faults(database, sample)),
            ("condensation", _condensation_faults(database, sample)),
        )


def table_faults(database: Database) -> list[str]:
    """Return the faults that show without recomputing any chemistry."""
    return _first_failure(
        ("integrity", audit.integrity_faults(database)),
        ("integrity", audit.layout_faults(database)),
        ("references", audit.reference_faults(database)),
        ("hashes", _hash_faults(database)),
        ("SCCs", audit.scc_faults(database)),
        ("projects", chain(audit.project_faults(database), _length_faults(database))),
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


def _first_failure(*stages: tuple[str, Iterator[str]]) -> list[str]:
    for kind, stage in stages:
        try:
            found = list(islice(stage, _SHOWN))
        except LibraryDamagedError as error:
            found = [str(error.__cause__ or error)]
        except (ValueError, LookupError, TypeError) as error:
            found = [f"a stored value cannot be read ({type(error).__name__}: {error})"]
        if found:
            return [f"{kind}: {fault}" for fault in found]
    return []


def _hash_faults(database: Database) -> Iterator[str]:
    for number, key, options, given in audit.models(database):
        if key != model_hash(options, given):
            yield f"model {number} does not match its hash"
    for number, key, kernel, lengths in chain.from_iterable(audit.forms(database)):
        if key != form_hash(kernel, lengths):
            yield f"complex {number} does not match its hash"
    for number, key, members in chain.from_iterable(audit.resting_sets(database)):
        if key != resting_set_hash([bytes.fromhex(each) for each in (members or "").split(",")]):
            yield f"resting set {number} does not match its hash"


def _length_faults(database: Database) -> Iterator[str]:
    for project in projects.all_projects(database):
        declared = {(d.name, d.length) for d in load_domains(database, project.id)}
        ids = [number for number, _ in load_species(database, project.id)]
        used = _lengths(audit.forms_of(database, ids).values())
        for name, _ in sorted(used - declared):
            yield f"project {project.name} and its complexes disagree on the length of {name}"


def _lengths(forms: Iterable[tuple[str, str]]) -> set[tuple[str, int]]:
    """Return the name and length of each domain of these complexes."""
    lengths: set[tuple[str, int]] = set()
    for kernel, digits in forms:
        names = domains_of(kernel)
        lengths.update(zip(names, map(int, digits.split()), strict=True))
    return lengths


def _partition_faults(database: Database) -> Iterator[str]:
    """Compare the stored SCCs with those that SciPy finds."""
    import numpy as np
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    for model_id, *_ in audit.models(database):
        members, steps = (
            np.concatenate([np.zeros((0, 2), int), *(np.array(list(map(tuple, b))) for b in rows)])
            for rows in (audit.classified(database, model_id), audit.fast_steps(database, model_id))
        )
        size = 1 + max(members.max(initial=0), steps.max(initial=0))
        graph = coo_matrix((np.ones(len(steps)), (steps[:, 0], steps[:, 1])), shape=(size, size))
        _, labels = connected_components(graph, connection="strong")
        apart = labels[members[:, 0]] != labels[members[:, 1]]
        short = (
            np.bincount(labels)[labels[members[:, 1]]] != np.bincount(members[:, 1])[members[:, 1]]
        )
        for scc in np.unique(members[apart | short, 1]):
            yield f"SCC {scc} is not a strongly connected component of the fast reactions"


def _reaction_faults(database: Database, sample: int) -> Iterator[str]:
    for model_id, *_ in audit.models(database):
        model = load_model(database, model_id)
        given = load_given(database, model_id)
        facts = Facts(database, model_id, 0)
        for one, other in audit.sample_reactants(database, model_id, sample):
            stored = facts.reactions([one], [other])
            reactants = [one] if other is None else [one, other]
            forms = audit.forms_of(database, reactants + [n for r in stored for n in r.products])
            lengths = dict(_lengths(forms[number] for number in reactants))
            kernels = [forms[number][0] for number in reactants]
            relevant = tuple(r for r in given if r.reactants == tuple(kernels))
            steps = Reactor(model, lengths, relevant).react(kernels)
            if len(steps) != len(stored) or not all(
                (move, products, fast) == (r.type, tuple(forms[n][0] for n in r.products), r.fast)
                and math.isclose(rate, r.rate, rel_tol=_TOLERANCE)
                for (move, products, rate, fast), r in zip(steps, stored, strict=True)
            ):
                yield f"the reactions of {' and '.join(map(repr, kernels))} are not the model's"


def _fate_faults(database: Database, sample: int) -> Iterator[str]:
    """A transient's fates are those of its fast reactions, weighted by their rates."""
    for model_id, *_ in audit.models(database):
        facts = Facts(database, model_id, 0)
        for number in audit.sample_transients(database, model_id, sample):
            steps = [step for step in facts.reactions([number], [None]) if step.fast]
            ids = list({number, *(product for step in steps for product in step.products)})
            fates = facts.fates(ids) | {n.id: n.fates for n in facts.by_id(ids) if n.fates}
            total = math.fsum(step.rate for step in steps)
            excess = dict(fates[number])
            for step in steps:
                for fate, chance in combined([fates[n] for n in step.products]).items():
                    excess[fate] = excess.get(fate, 0.0) - chance * step.rate / total
            if any(abs(error) > _TOLERANCE for error in excess.values()):
                yield f"the fates of complex {number} do not follow from its reactions"


def _condensation_faults(database: Database, sample: int) -> Iterator[str]:
    for project in projects.all_projects(database):
        catalogue = Catalogue(database, project.id)
        chance = sample / max(project.condensed_reactions, 1) if sample else 1.0
        for row in chain.from_iterable(catalogue.stored.condensed(ordered=False)):
            if math.isnan(row.rate) or random.random() >= chance:
                continue
            try:
                terms = contributions(catalogue, row.reactants).get(tuple(sorted(row.products)), [])
            except CondensationError:
                continue
            if not math.isclose(math.fsum(t.rate for t in terms), row.rate, rel_tol=_TOLERANCE):
                [reaction] = catalogue.condensed([row])
                yield f"in project {project.name}, {reaction} is not the sum of its parts"
