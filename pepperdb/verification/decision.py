"""Deciding a problem, and making the evidence against it small."""

from collections.abc import Sequence
from dataclasses import replace

from pepperdb.verification.origin import origin
from pepperdb.verification.permissive import stuck_states
from pepperdb.verification.problem import Clock, Equation, Interpretation, OutOfTime, Problem
from pepperdb.verification.results import Counterexample
from pepperdb.verification.search import Conflict, Search


def delimit(problem: Problem, clock: Clock) -> Interpretation | Counterexample:
    """Return a delimiting interpretation, or a few reactions that have none."""
    found = Search(problem, clock).run()
    if isinstance(found, Conflict):
        return _shrunk(problem, [problem.reactions[n] for n in sorted(found.reactions)], clock)
    return found


def decide(problem: Problem, clock: Clock) -> Interpretation | Counterexample:
    """Return an interpretation that meets all three conditions, or why there is none."""
    delimiting = delimit(problem, clock)
    if isinstance(delimiting, Counterexample):
        return delimiting
    atoms = [name for name in problem.formal_species if name not in problem.signals.values()]
    if atoms:
        atomic = Search(problem, clock, atoms).run()
        if isinstance(atomic, Conflict):
            return _without_species(problem, atoms, clock)
        delimiting = atomic
    found = Search(problem, clock, atoms, permissive=True).run()
    if not isinstance(found, Conflict):
        return found
    stuck = found.stuck
    # The search may have stuck before every species had a meaning.
    if stuck is None or not stuck.meanings.keys() >= delimiting.keys():
        stuck = next(stuck_states(problem, delimiting, clock))
    reachable, start, way = origin(problem, stuck.state)
    return Counterexample(
        "permissive",
        meanings={name: stuck.meanings[name] for name in delimiting},
        formal=stuck.formal,
        state=stuck.state,
        reachable=reachable,
        start=start,
        reactions=way,
    )


def _without_species(problem: Problem, atoms: list[str], clock: Clock) -> Counterexample:
    try:
        for atom in list(atoms):
            others = [other for other in atoms if other != atom]
            if others and isinstance(Search(problem, clock, others).run(), Conflict):
                atoms = others
    except OutOfTime:
        return Counterexample("atomic", species=tuple(atoms), minimal=False)
    return Counterexample("atomic", species=tuple(atoms))


def _shrunk(problem: Problem, reactions: list[Equation], clock: Clock) -> Counterexample:
    """Drop reactions from a conflict until each that is left is needed."""
    without: dict[Equation, Interpretation] = {}
    try:
        for reaction in reversed(_in_order(reactions, problem)):
            if reaction in reactions:
                others = [other for other in reactions if other != reaction]
                found = Search(replace(problem, reactions=others), clock).run()
                if isinstance(found, Conflict):
                    reactions = [others[number] for number in sorted(found.reactions)]
                else:
                    without[reaction] = found
    except OutOfTime:
        return Counterexample("delimiting", reactions=_in_order(reactions, problem), minimal=False)
    ordered = _in_order(reactions, problem)
    meanings = without[ordered[-1]]
    shown = {x: meanings[x] for left, right in ordered for x in left + right if x in meanings}
    return Counterexample("delimiting", reactions=ordered, meanings=shown)


def _in_order(reactions: Sequence[Equation], problem: Problem) -> tuple[Equation, ...]:
    """Sort reactions so that, where possible, each uses only signals and earlier products."""
    made = set(problem.signals)
    waiting, ordered = list(reactions), []
    while waiting:
        ready = [each for each in waiting if made.issuperset(each.reactants)] or waiting[:1]
        ordered += ready
        made.update(name for each in ready for side in each for name in side)
        waiting = [each for each in waiting if each not in ready]
    return tuple(ordered)
