"""Limits and signals act inside the expansion of one complex."""

import itertools
import time

import pytest

from pepperdb import Execution, Limits
from pepperdb.enumeration import watch


def strand(count):
    """Each `a` can bind each `a*`, so the first expansion alone has count**2 products."""
    return f"length a = 12\nStrand = {'a ' * count}{'a* ' * count}\n"


def stored(library):
    return library._database.value("SELECT count(*) FROM complex")


def test_a_signal_stops_one_expansion(library):
    polls = itertools.count()
    project = library.enumerate(text=strand(300), execution=Execution(stop=lambda: next(polls) > 9))
    assert (project.status().last_run.outcome, stored(library)) == ("interrupted", 1)
    assert library.check() == []


def test_the_time_limit_stops_a_run_that_has_got_nowhere(library, monkeypatch):
    class Clock:
        ticks = itertools.count()

        def monotonic(self):
            return time.monotonic() + 0.1 * next(self.ticks)

    monkeypatch.setattr(watch, "time", Clock())
    project = library.enumerate(text=strand(300), limits=Limits(time_limit=1))
    assert (project.status().last_run.outcome, stored(library)) == ("time-limit", 1)
    assert next(Clock.ticks) <= 22


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("limit", ["max_complex_count", "max_reaction_count"])
def test_a_count_limit_stops_one_expansion(library, limit, jobs):
    limits = Limits(**{limit: 50})
    project = library.enumerate(text=strand(300), limits=limits, execution=Execution(jobs=jobs))
    assert (project.status().last_run.outcome, stored(library)) == (limit.replace("_", "-"), 1)


def test_a_count_limit_stops_a_level_of_many_expansions(library):
    """The first level has 400 complexes, and the second over 50,000."""
    project = library.enumerate(text=strand(20), limits=Limits(max_complex_count=500))
    assert project.status().last_run.outcome == "max-complex-count"
    assert 500 < stored(library) < 20_000


def test_a_signal_stops_the_storing_of_many_products(library):
    execution = Execution(stop=lambda: stored(library) > 1)
    project = library.enumerate(text=strand(70), execution=execution)
    assert project.status().last_run.outcome == "interrupted"
    assert 1 < stored(library) < 70**2
    assert library.check() == []
