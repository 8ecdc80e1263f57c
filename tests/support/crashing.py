"""Kills a writer with SIGKILL at seeded moments, and verifies what it leaves behind.

A kill is aimed at a phase: the victim says when it enters it, and dies a random time later. It
keeps a note in shared memory, so each kill is counted in the phase where it really landed.
"""

import ctypes
import mmap
import os
import random
import shutil
import signal
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from pepperdb import Library, Limits
from pepperdb.store import database
from support.keeping import build, finished, fresh_export, library_files
from support.processes import Child
from support.workloads import cascade, gate, mixture

PHASES = ("creation", "step", "commit", "close", "resume", "merge", "gc")
JOURNALS = ("wal", "rollback")
TEXT = mixture()
OTHER = cascade(3) + gate(40)
# With this, a run of a tenth of a second has several checkpoints, some inside a neighbourhood.
CLOCK_SPEED = 200


class Note(ctypes.Structure):
    _fields_ = (("phase", ctypes.c_int), ("committed", ctypes.c_int))


@dataclass
class Aim:
    phase: str
    visit: int
    delay: float | None  # None is at once, for a phase that is too short to hit from outside.


def live(folder, journal, other, enter, note):
    """Enumerate, or resume what is there; then merge, remove and collect. Report each phase."""
    execute, clock = database.Database.execute, time.monotonic
    after_commit = "step"

    def watched(self, sql, **parameters):
        if sql != "COMMIT":
            return execute(self, sql, **parameters)
        facts = self.value("SELECT count(*) FROM expansion")
        if after_commit == "step":
            enter("commit")
        changed = execute(self, sql, **parameters)
        if after_commit == "step":
            note.committed = facts
            enter("step")
        return changed

    database.Database.execute = watched
    time.monotonic = lambda: clock() * CLOCK_SPEED
    # As in a large run, pages then reach the disk before they are committed.
    database._CACHE_KIB = 40
    path = folder / "pepper.db"
    enter("resume" if path.exists() else "creation")
    library = Library(path, journal=journal)
    if library.projects():
        library.project("p").resume()
    else:
        library.enumerate(text=TEXT, name="p")
    enter(after_commit := "merge")
    library.merge(other)
    library.remove("other")
    enter(after_commit := "gc")
    library.gc()
    enter("close")
    library.close()
    enter("close")


class Crashes:
    """A series of kills in a folder of its own."""

    def __init__(self, root, seed):
        self.root = Path(root)
        self.random = random.Random(seed)
        self.landed = Counter()
        self.misses = Counter()
        self.note = Note.from_buffer(mmap.mmap(-1, ctypes.sizeof(Note)))
        self.other = build(self.root / "other.db", other=OTHER)
        self.expected = {"p": fresh_export(TEXT), "other": fresh_export(OTHER)}
        # `resume` starts from a paused library, and later from the last wreck of a step.
        self.wrecks = {journal: self.root / f"wreck-{journal}" for journal in JOURNALS}
        for journal, folder in self.wrecks.items():
            folder.mkdir()
            build(folder / "pepper.db", journal, Limits(max_complex_count=50), p=TEXT)
        self.spans = {journal: self._measure(journal) for journal in JOURNALS}

    def run(self, kills):
        """Return how many kills landed in each phase. A fault is an AssertionError."""
        while self.landed.total() < kills or len(self.landed) < len(PHASES):
            phase = min(PHASES, key=self.landed.__getitem__)
            journal = self.random.choice(JOURNALS)
            spans = self.spans[journal][phase]
            [visit] = self.random.choices(range(len(spans)), spans)
            misses = self.misses[phase]
            delay = self.random.random() * spans[visit] / 4**misses if misses < 2 else None
            aim = Aim(phase, visit >> misses if misses < 2 else 0, delay)
            hit = self._kill(journal, aim)
            self.misses[phase] = 0 if hit == phase else misses + 1
        return self.landed

    def _folder(self, name, source=None):
        folder = self.root / name
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(source, folder) if source else folder.mkdir()
        return folder

    def _measure(self, journal):
        """Return how long each visit to each phase lasts."""
        folder = self._folder("victim")

        def work(child):
            live(folder, journal, self.other, lambda p: print(p, time.perf_counter()), self.note)

        with Child(work) as child:
            assert child.end() == 0, child.stderr
        marks = [line.split() for line in child.stdout.splitlines()]
        spans = defaultdict(list)
        for (phase, start), (_, stop) in pairwise(marks):
            spans[phase].append(float(stop) - float(start))
        spans["resume"] = [spans["creation"][0] / 2]
        return spans

    def _kill(self, journal, aim):
        folder = self._folder("victim", self.wrecks[journal] if aim.phase == "resume" else None)
        self.note.committed = 0

        def work(child):
            visits = Counter()

            def enter(phase):
                self.note.phase = PHASES.index(phase)
                if (phase, visits[phase]) == (aim.phase, aim.visit):
                    if aim.delay is None:
                        os.kill(os.getpid(), signal.SIGKILL)
                    child.announce()
                visits[phase] += 1

            live(folder, journal, self.other, enter, self.note)
            self.note.phase = -1

        with Child(work) as child:
            if child.arrived():
                time.sleep(aim.delay)
            assert child.end(signal.SIGKILL) in (0, -signal.SIGKILL), child.stderr
        if self.note.phase < 0:
            return None
        phase = PHASES[self.note.phase]
        self.landed[phase] += 1
        if phase == "step":
            self._folder(self.wrecks[journal].name, folder)
        try:
            self._verify(folder / "pepper.db")
        except Exception as error:
            error.add_note(f"After kill {self.landed.total()}, in {phase}, with {journal}: {aim}")
            raise
        return phase

    def _verify(self, path):
        with Library(path) as library:
            if library.projects():
                kept = library._database.value("SELECT count(*) FROM expansion")
                assert kept >= self.note.committed, "a checkpoint was lost"
            else:
                assert PHASES[self.note.phase] in ("creation", "commit"), "the project was lost"
                assert not self.note.committed, "a checkpoint was lost"
                library.enumerate(text=TEXT, name="p")
        exports = finished(path)
        assert exports == {name: self.expected[name] for name in {"p", *exports}}
        assert library_files(path.parent) == ["pepper.db"]
