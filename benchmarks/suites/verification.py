"""`verify` beside crnverifier, on rings of autocatalysts that are compiled into DNA."""

import json
import runpy
import signal
import time
from collections.abc import Callable

from harness import EXAMPLES, Timing, compare, report, side_by_side, sized

import pepperdb

_GIVE_UP_SECONDS = 60


def rings() -> None:
    """Both are timed inside this process. A faulty design has one reaction that is not meant."""
    compiled = runpy.run_path(str(EXAMPLES.parent / "tests" / "support" / "compiling.py"))
    for size in (3, sized(12)):
        ring = [f"X{n} + X{(n + 1) % size} -> 2 X{(n + 1) % size}" for n in range(size)]
        with pepperdb.Library() as library:
            text = compiled["compiled"]("; ".join(ring))
            project = library.enumerate(text=text, model=pepperdb.Model("badelt2020"))
            _both(project, ring, "correct")
            _both(project, [*ring[1:], "X0 + X1 -> X1 + X2"], "incorrect")


def _both(project: pepperdb.Project, formal: list[str], verdict: str) -> None:
    from crnverifier import crn_bisimulation_test

    result = project.verify("; ".join(formal))
    if result.verdict != verdict:
        raise SystemExit(f"{formal} is {result.verdict}, and should be {verdict}.")
    deleted = {*result.fuels, *result.wastes}
    reactions = [
        [[name for name in side if name not in deleted] for side in (each.reactants, each.products)]
        for each in project.condensed_reactions()
    ]
    meanings = {name: [species] for name, species in result.signals.items()}
    question = json.dumps([result.formal, reactions])

    def peer() -> None:
        crn_bisimulation_test(*json.loads(question), set(result.signals.values()), dict(meanings))

    title = f"A ring of {len(formal)}, {verdict}, in {len(reactions)} reactions"
    try:
        ours, theirs = side_by_side(
            3, lambda: _timed(lambda: project.verify("; ".join(formal))), lambda: _timed(peer)
        )
    except TimeoutError:
        seconds = _timed(lambda: project.verify("; ".join(formal))).seconds
        report(f"{title}: seconds, where crnverifier takes over {_GIVE_UP_SECONDS}", seconds)
    else:
        compare(f"{title}: crnverifier / pepperdb", theirs, ours)


def _timed(work: Callable[[], object]) -> Timing:
    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(_GIVE_UP_SECONDS)
    started = time.perf_counter()
    try:
        work()
    finally:
        signal.alarm(0)
    return Timing(time.perf_counter() - started)
