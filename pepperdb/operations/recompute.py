"""The part of `check` that works out SCCs, reactions, fates and condensed rates again."""

import math
import random
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.reactor import RatedMove, Reactor
from pepperdb.chemistry.system import Domain, System
from pepperdb.condensation.fates import combined
from pepperdb.errors import CondensationError
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.rate import contributions
from pepperdb.store import audit, outdated, projects, samples
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts, StoredReaction
from pepperdb.store.inputs import load_domains
from pepperdb.store.models import load_given, load_model
from pepperdb.store.samples import Form, Numbers

_TOLERANCE = 1e-9
_BATCH = 1000

# The ids of one complex, or of a pair.
_Reactants = tuple[int, ...]


def partition_faults(database: Database) -> Iterator[str]:
    """Compare the stored SCCs with those that SciPy finds."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    # One graph holds all models, with a node for each model and complex.
    members, steps = samples.classified(database), samples.fast_steps(database)
    rows = np.concatenate([members, steps])
    keys, nodes = np.unique((rows[:, :1] << 32 | rows[:, 1:]).ravel(), return_inverse=True)
    member, scc = nodes.reshape(-1, 2)[: len(members)].T
    start, end = nodes.reshape(-1, 2)[len(members) :].T
    if not len(members):
        return
    graph = coo_matrix((np.ones(len(steps)), (start, end)), shape=(len(keys), len(keys)))
    _, labels = connected_components(graph, connection="strong")
    apart = labels[member] != labels[scc]
    short = np.bincount(labels)[labels[scc]] != np.bincount(scc)[scc]
    for number in np.unique(members[apart | short, 2]):
        yield f"SCC {number} is not a strongly connected component of the fast reactions"


def reaction_faults(database: Database, sample: int) -> Iterator[str]:
    """Compare the reactions of some complexes, and of some pairs, with the model's."""
    pairs = samples.pairs(database)
    for model_id, *_ in audit.models(database):
        if outdated.former_key(database, model_id):
            continue  # This release does not have the rule that gave its reactions.
        first, last = np.searchsorted(pairs[:, 0], [model_id, model_id + 1])
        for rows in (samples.expanded(database, model_id)[:, None], pairs[first:last, 1:]):
            for batch in _batches(rows, sample):
                distinct = list(dict.fromkeys(map(tuple, batch.tolist())))
                yield from _wrong_reactions(database, model_id, distinct)


def fate_faults(database: Database, sample: int) -> Iterator[str]:
    """A transient's fates are those of its fast reactions, weighted by their rates."""
    for model_id, *_ in audit.models(database):
        facts = Facts(database, model_id, 0)
        for batch in _batches(samples.transients(database, model_id), sample):
            stored = _stored(facts, [(number,) for number in batch.tolist()])
            ids = _complexes(stored)
            fates = facts.fates(ids) | {n.id: n.fates for n in facts.by_id(ids) if n.fates}
            for (number,), reactions in stored.items():
                steps = [step for step in reactions if step.fast]
                total = math.fsum(step.rate for step in steps)
                excess = dict(fates[number])
                for step in steps:
                    for fate, chance in combined([fates[n] for n in step.products]).items():
                        excess[fate] = excess.get(fate, 0.0) - chance * step.rate / total
                if any(abs(error) > _TOLERANCE for error in excess.values()):
                    yield f"the fates of complex {number} do not follow from its reactions"


def condensation_faults(database: Database, sample: int) -> Iterator[str]:
    """Compare some of each project's condensed rates with the sums of their parts."""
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


def _batches(rows: Numbers, sample: int) -> Iterator[Numbers]:
    """Yield `sample` of the rows, or with 0 all, in their order and some at a time."""
    if 0 < sample < len(rows):
        rows = rows[sorted(random.sample(range(len(rows)), sample))]
    for start in range(0, len(rows), _BATCH):
        yield rows[start : start + _BATCH]


def _stored(facts: Facts, batch: list[_Reactants]) -> dict[_Reactants, list[StoredReaction]]:
    stored: dict[_Reactants, list[StoredReaction]] = {reactants: [] for reactants in batch}
    others = [reactants[1] if len(reactants) > 1 else None for reactants in batch]
    for reaction in facts.reactions([reactants[0] for reactants in batch], others):
        stored[tuple(reaction.reactants)].append(reaction)
    return stored


def _complexes(stored: dict[_Reactants, list[StoredReaction]]) -> list[int]:
    products = (reaction.products for reaction in chain.from_iterable(stored.values()))
    return list({*chain.from_iterable(stored), *chain.from_iterable(products)})


def _wrong_reactions(database: Database, model_id: int, batch: list[_Reactants]) -> Iterator[str]:
    model, given = load_model(database, model_id), load_given(database, model_id)
    stored = _stored(Facts(database, model_id, 0), batch)
    forms = samples.forms(database, _complexes(stored))
    for domains, group in _by_domains(database, model_id, batch, forms):
        wanted = {tuple(forms[number].kernel for number in reactants) for reactants in group}
        relevant = tuple(reaction for reaction in given if reaction.reactants in wanted)
        reactor = Reactor(model, System(domains, reactions=relevant))
        for reactants in group:
            kernels = [forms[number].kernel for number in reactants]
            moves = reactor.react(kernels)
            # A pair's leaks follow its joins, if some project has needed them.
            if model.leaks and len(kernels) == 2 and len(stored[reactants]) > len(moves):
                moves += reactor.leak(*kernels)
            ids = {*reactants, *(n for reaction in stored[reactants] for n in reaction.products)}
            keyed = all(reactor.sequence_key(forms[n].kernel) == forms[n].sequences for n in ids)
            if not (keyed and _agree(moves, stored[reactants], forms)):
                yield f"the reactions of {' and '.join(map(repr, kernels))} are not the model's"


def _agree(moves: list[RatedMove], stored: list[StoredReaction], forms: dict[int, Form]) -> bool:
    return len(moves) == len(stored) and all(
        (move, products, fast) == (r.type, tuple(forms[n].kernel for n in r.products), r.fast)
        and math.isclose(rate, r.rate, rel_tol=_TOLERANCE)
        for (move, products, rate, fast), r in zip(moves, stored, strict=True)
    )


def _by_domains(
    database: Database, model_id: int, batch: list[_Reactants], forms: dict[int, Form]
) -> Iterator[tuple[tuple[Domain, ...], list[_Reactants]]]:
    """Yield groups of reactants, each with the domains under which its rates were found."""
    sequenced = [each for each in batch if any(forms[number].sequences for number in each)]
    # A row has only a digest of its sequences, so one that no project holds cannot be rated.
    held: dict[int, list[_Reactants]] = {}
    holders = samples.holders(database, model_id, list(map(list, sequenced)))
    for reactants, (project_id,) in zip(sequenced, holders, strict=True):
        if project_id is not None:
            held.setdefault(project_id, []).append(reactants)
    for project_id, group in held.items():
        yield load_domains(database, project_id), group
    # The others share a reactor until one gives a domain's name another length.
    lengths: dict[str, int] = {}
    group = []
    for reactants in sorted(set(batch) - set(sequenced)):
        own = dict(chain.from_iterable(_lengths(forms[number]) for number in reactants))
        if any(lengths.get(name, length) != length for name, length in own.items()):
            yield tuple(Domain(*each) for each in lengths.items()), group
            lengths, group = {}, []
        lengths |= own
        group.append(reactants)
    if group:
        yield tuple(Domain(*each) for each in lengths.items()), group


def _lengths(form: Form) -> Iterable[tuple[str, int]]:
    return zip(domains_of(form.kernel), map(int, form.lengths.split()), strict=True)
