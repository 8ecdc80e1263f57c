"""From a condensed network and a formal CRN to a verdict."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from numbers import Real

from pepperdb.errors import InputError
from pepperdb.formats.readers.formal import FormalCrn
from pepperdb.network.protocol import Network
from pepperdb.network.records import Status
from pepperdb.verification.decision import decide, delimit
from pepperdb.verification.problem import Clock, Equation, OutOfTime, Problem, live_species
from pepperdb.verification.results import Counterexample, Verification
from pepperdb.verification.roles import Roles


def verify(
    network: Network,
    crn: FormalCrn,
    signals: Mapping[str, str],
    fuels: Collection[str],
    time_limit: float,
) -> Verification:
    """Decide whether a network implements a formal CRN. A `time_limit` of 0 is none."""
    if not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"`time_limit` is a number of seconds from 0, not {time_limit!r}.")
    clock = Clock(time_limit or math.inf)
    status = network.status()
    complete = status.state == "complete"
    condensed = [Equation(each.reactants, each.products) for each in network.condensed_reactions()]
    roles = Roles(network, crn.species, complete)
    roles.assign(signals, fuels, condensed)
    deleted = frozenset(roles.fuels)
    wastes: list[str] = []
    # In a partial network, a species whose reactions are still to be found would pass for waste.
    if complete:
        live = live_species([each.without(deleted) for each in condensed], roles.signals)
        wastes = [name for name in roles.members if name not in live and name not in deleted]
        roles.warn_of_lookalikes(wastes)
        deleted = deleted.union(wastes)
    originals: dict[Equation, Equation] = {}
    for reaction in condensed:
        if (short := reaction.without(deleted)).reactants != short.products:
            originals.setdefault(short, reaction)

    formal = tuple(Equation(*sides) for sides in crn.reactions)
    problem = Problem(crn.species, formal, list(originals), roles.signals)
    undecided = Verification(
        verdict="undecided",
        interpretation=None,
        counterexample=None,
        reason=None,
        formal=formal,
        signals=dict(sorted(roles.signals.items(), key=lambda item: item[::-1])),
        fuels=tuple(name for name in roles.members if name in roles.fuels),
        wastes=tuple(wastes),
        model=status.model,
        state=status.state,
    )
    try:
        found = decide(problem, clock) if complete else delimit(problem, clock)
    except OutOfTime:
        reason = f"The search did not end in {time_limit:g} s. Raise `time_limit`; 0 lifts it."
        return replace(undecided, reason=reason if complete else f"{reason} {_partial(status)}")
    if isinstance(found, Counterexample):
        shown = tuple(originals[each] for each in found.reactions)
        nothing = {x: () for sides in shown for side in sides for x in side if x in deleted}
        found = replace(found, reactions=shown, meanings={**found.meanings, **nothing})
        return replace(undecided, verdict="incorrect", counterexample=found)
    if not complete:
        return replace(undecided, reason=f"No fault was found so far. {_partial(status)}")
    meanings = {name: found.get(name, ()) for name in roles.members if name not in roles.fuels}
    return replace(undecided, verdict="correct", interpretation=meanings)


def _partial(status: Status) -> str:
    """Say how to get the reactions that a network lacks."""
    resume, limit = "pepperdb resume", status.last_run.outcome
    if status.state == "size-limited":
        resume += f" --max-complex-size {status.max_complex_size + 2}"
    elif limit.endswith("-count"):
        resume += f" --{limit} 0"
    remedy = (
        "Enumerate it again without `duration`" if status.duration else f"Go on with '{resume}'"
    )
    return f"The network is {status.state}, so it lacks reactions. {remedy}."
