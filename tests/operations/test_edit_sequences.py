"""The promise: however a finished project was reached, its export is that of a fresh run."""

import functools
import itertools
import shutil
import tempfile
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from support import exported
from support.keeping import assert_closed

from pepperdb import Execution, Library, Limits, Model, PepperdbWarning
from pepperdb.enumeration import edits

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")


@pytest.fixture(autouse=True)
def _copy_any_view(monkeypatch):
    monkeypatch.setattr(edits, "LEAST_TO_COPY", 0)


DOMAINS = "length t = {}\n{}\nlength x = 14\nlength y = {}\nlength z = 14\n"
PARTS = [
    "Signal = t x @initial 10 nM",
    "Gate = x( u( y + ) ) t* @initial 100 nM",
    "Reporter = y( + ) u*",
    "Fuel = x u",
    "Start = z* u*\nOdd = u z( t )\nEven = z*( u* ) t*",
    "Switch = y y( t ) x x( u )",
    "Fork = y x( + x ) t* y*",
    "Left = x( + ) y( + ) t\nRight = t* y( + ) x( + )",
    "Output = x u y @initial 0 nM\nBystander = z z",
    # Given reactions: a leak between strands that expose nothing to each other, and a split in 3.
    "Cover = z( + z )\nFree = z y\nSwapped = z( y + z )\nSpent = z @initial 0 nM\n"
    "reaction [k = 3 /M/s] Cover + Free -> Swapped + Spent",
    "Trio = x( + y( + ) )\nOne = x\nTwo = y\nThree = y* x* @initial 0 nM\n"
    "reaction [k = 0.5 /s] Trio -> One + Two + Three",
]
MODELS = [
    Model(),
    Model("badelt2020"),
    Model(k_fast=20),
    Model("badelt2020", k_slow=1, k_fast=90),
    Model("badelt2020", rates="thermo", leaks=True),
    Model("badelt2020", rates="thermo"),
    Model("badelt2020", rates="thermo", temperature=37),
]
# Only the thermodynamic rates depend on which of these the toehold u has.
TOEHOLDS = ["length u = 6", "sequence u = ATTCAT", "sequence u = GCCTCG"]

parts = st.integers(0, len(PARTS) - 1)
sizes = st.integers(2, 4)
sides = st.integers(0, 1)
picks = st.integers(0, 5)
pauses = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"max_complex_count": st.integers(1, 60)}),
    st.fixed_dictionaries({"max_reaction_count": st.integers(1, 90)}),
    st.fixed_dictionaries({"polls": st.integers(0, 40)}),
    st.just({"time_limit": 1e-9}),
    st.fixed_dictionaries({"polls": st.integers(0, 40), "kill": st.just(True)}),
)


@dataclass(frozen=True)
class Design:
    parts: frozenset
    toehold: int
    model: Model
    size: int
    stem: int = 14
    bases: int = 0

    def text(self, order=sorted):
        return DOMAINS.format(self.toehold, TOEHOLDS[self.bases], self.stem) + "\n".join(
            PARTS[at] for at in order(self.parts)
        )


designs = st.builds(
    Design,
    st.frozensets(parts, min_size=1, max_size=5),
    st.sampled_from([5, 7]),
    st.sampled_from(MODELS),
    sizes,
)


@functools.cache
def fresh(design):
    with Library() as library:
        limits = Limits(max_complex_size=design.size)
        return exported(library.enumerate(text=design.text(), model=design.model, limits=limits))


class KilledError(BaseException):
    """Ends a run with no chance to save, so that the library falls back on its last checkpoint."""


def run_options(size, pause):
    limits = dict(pause)
    last, polls = limits.pop("polls", float("inf")), itertools.count()
    kill = limits.pop("kill", False)

    def stop():
        due = next(polls) >= last
        if due and kill:
            raise KilledError
        return due

    return {
        "limits": Limits(max_complex_size=size, **limits),
        "execution": Execution(stop=stop),
    }


has_projects = precondition(lambda self: any(self.designs))


class TwoLibraries(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.paths = [self.folder / "one.db", self.folder / "other.db"]
        self.libraries = [Library(self.paths[0]), Library(self.paths[1], journal="wal")]
        self.designs = [{}, {}]

    def pick(self, number):
        every = [(side, name) for side in (0, 1) for name in self.designs[side]]
        side, name = every[number % len(every)]
        return side, name, self.designs[side][name]

    def verify(self, side):
        library = self.libraries[side]
        assert library.check(sample=10) == []
        assert {project.name for project in library.projects()} == set(self.designs[side])
        for project in library.projects():
            if project.status().state == "paused":
                with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
                    assert_closed(project)
            else:
                assert exported(project) == fresh(self.designs[side][project.name])

    @initialize(design=designs, pauses=st.tuples(pauses, pauses))
    def start(self, design, pauses):
        for side, pause in enumerate(pauses):
            self.enumerate(side, "p", design, pause)

    @rule(side=sides, name=st.sampled_from("pq"), design=designs, pause=pauses)
    def enumerate(self, side, name, design, pause):
        text = design.text(lambda chosen: sorted(chosen, reverse=bool(side)))
        options = run_options(design.size, pause)
        with suppress(KilledError):
            self.libraries[side].enumerate(text=text, name=name, model=design.model, **options)
        self.designs[side][name] = design
        self.verify(side)

    @has_projects
    @rule(number=picks, part=parts, toehold=st.sampled_from([5, 5, 7]), pause=pauses)
    def edit(self, number, part, toehold, pause):
        side, name, design = self.pick(number)
        edited = replace(design, parts=design.parts ^ {part} or design.parts, toehold=toehold)
        self.enumerate(side, name, edited, pause)

    @has_projects
    @rule(number=picks, pause=pauses)
    def change_a_length(self, number, pause):
        side, name, design = self.pick(number)
        self.enumerate(side, name, replace(design, stem=29 - design.stem), pause)

    @has_projects
    @rule(number=picks, step=st.integers(1, 2), pause=pauses)
    def change_a_sequence(self, number, step, pause):
        side, name, design = self.pick(number)
        self.enumerate(side, name, replace(design, bases=(design.bases + step) % 3), pause)

    @has_projects
    @rule(number=picks, which=picks, pause=pauses)
    def take_a_part_out(self, number, which, pause):
        side, name, design = self.pick(number)
        part = sorted(design.parts)[which % len(design.parts)]
        self.enumerate(
            side, name, replace(design, parts=design.parts - {part} or design.parts), pause
        )

    @has_projects
    @rule(number=picks, side=sides, part=parts, pause=pauses)
    def vary(self, number, side, part, pause):
        design = self.pick(number)[2]
        self.enumerate(
            side, "variant", replace(design, parts=design.parts ^ {part} or design.parts), pause
        )

    @has_projects
    @rule(number=picks, part=parts, pause=pauses)
    def add(self, number, part, pause):
        side, name, design = self.pick(number)
        with suppress(KilledError):
            self.libraries[side].project(name).add(text=PARTS[part], **run_options(None, pause))
        self.designs[side][name] = replace(design, parts=design.parts | {part})
        self.verify(side)

    @has_projects
    @rule(number=picks, size=st.none() | sizes, pause=pauses)
    def resume(self, number, size, pause):
        side, name, design = self.pick(number)
        with suppress(KilledError):
            self.libraries[side].project(name).resume(**run_options(size, pause))
        self.designs[side][name] = replace(design, size=size or design.size)
        self.verify(side)

    @rule(side=sides)
    def merge(self, side):
        for merged in self.libraries[side].merge(self.paths[1 - side]):
            design = self.designs[1 - side][merged.original]
            assert fresh(self.designs[side].setdefault(merged.name, design)) == fresh(design)
        self.verify(side)
        assert {m.outcome for m in self.libraries[side].merge(self.paths[1 - side])} <= {"known"}

    @has_projects
    @rule(number=picks)
    def remove(self, number):
        side, name, _ = self.pick(number)
        self.libraries[side].remove(name)
        del self.designs[side][name]
        self.verify(side)

    @rule(side=sides)
    def gc(self, side):
        self.libraries[side].gc()
        self.verify(side)

    def teardown(self):
        try:
            for library, designs in zip(self.libraries, self.designs, strict=True):
                for name, design in designs.items():
                    library.project(name).resume()
                    assert exported(library.project(name)) == fresh(design)
                assert not designs or library.check(sample=0) == []
        finally:
            for library in self.libraries:
                library.close()
            shutil.rmtree(self.folder)


TestTwoLibraries = TwoLibraries.TestCase
# Shrinking would take many minutes, and twelve steps are few enough to read.
TestTwoLibraries.settings = settings(
    max_examples=20, stateful_step_count=12, phases=[Phase.generate]
)
