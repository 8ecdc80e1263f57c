"""Worker processes and a Dask cluster give the bytes that one process gives, or a clear error."""

import json
import multiprocessing
import os
import socket
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import exported
from support.keeping import build, finished, fresh_export, library_files
from support.processes import until
from support.workloads import cascade, gate, hairpins, mixture, polymer, switches

from pepperdb import Execution, Library, Limits, Model
from pepperdb.enumeration import engine, lookahead, pool, remote, spreading, workers
from pepperdb.errors import WorkerError

DESIGNS = {"a": mixture(), "b": cascade(12), "c": polymer() + gate(3), "d": hairpins(7)}
pytestmark = pytest.mark.usefixtures("run")


@pytest.fixture
def sent(monkeypatch):
    """Send even small work to the workers, and list the function of each task."""
    tasks = []
    submit, start = pool.Pool.submit, pool.Pool.start

    def listing(self, function, payload):
        tasks.append(function.__name__)
        return submit(self, function, payload)

    def start_and_wait(self):
        start(self)
        until(self._greeting.done)

    monkeypatch.setattr(pool.Pool, "submit", listing)
    monkeypatch.setattr(pool.Pool, "start", start_and_wait)
    for latency in ("_PROCESS_LATENCY", "_CLUSTER_LATENCY"):
        monkeypatch.setattr(pool, latency, 0.0)
    monkeypatch.setattr(workers, "_LEAST_SHARED", 200)
    for module in (workers, spreading):
        monkeypatch.setattr(module, "_WARM_UP_SECONDS", -1.0)
    return tasks


def design_files():
    for name, text in DESIGNS.items():
        Path(f"{name}.pil").write_text(text)
    return [f"{name}.pil" for name in DESIGNS]


def test_a_small_run_starts_no_process(library, monkeypatch):
    monkeypatch.setattr(pool.Pool, "start", lambda _: pytest.fail("It started the workers."))
    project = library.enumerate(text=cascade(2), execution=Execution(jobs=2))
    assert project.status().state == "complete"


def test_callbacks_may_return_anything(library):
    execution = Execution(stop=lambda: None, progress=lambda *counts: counts)
    assert library.enumerate(text=gate(0), execution=execution).status().state == "complete"


@pytest.mark.parametrize("jobs", [2, 3])
def test_workers_give_the_same_bytes(library, sent, jobs):
    project = library.enumerate(text=mixture(), execution=Execution(jobs=jobs))
    assert min(sent.count("solve_remotely"), sent.count("meet_remotely")) > 3
    assert exported(project) == fresh_export(mixture())
    assert library.check(sample=0) == []
    assert multiprocessing.active_children() == []


@pytest.fixture
def threads(monkeypatch, sent):
    """Put a thread in place of the worker processes, so that patches reach it."""

    def start(self):
        if self._executor is None:
            self._executor = self._cleanup.enter_context(ThreadPoolExecutor(1))
            self._greeting = self._executor.submit(bytes)
            self._greeting.result()

    monkeypatch.setattr(pool.Pool, "start", start)
    monkeypatch.setattr(engine, "_FIRST_BATCH", 1)
    monkeypatch.setattr(lookahead, "_MOST_MEETINGS", 5)
    return sent


JOBS = Execution(jobs=2)
MODELS = [
    Model(),
    Model("badelt2020", k_fast=20, k_slow=0.001, reject_remote=True),
    Model(rates="thermo", leaks=True),
]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_parcels_fit_into_a_library_that_knows_some_of_their_facts(library, threads, model):
    text = cascade(6) + switches(2) + polymer()
    options = {"model": model, "limits": Limits(max_complex_size=4)}
    with Library() as other:
        expected = exported(other.enumerate(text=text, **options))
    library.enumerate(text=cascade(2), name="part", **options)
    library.enumerate(text=text, name="cut", model=model, limits=Limits(max_complex_count=40))
    for each in library.projects():
        library.remove(each.name)  # Their facts stay, but their views cannot be copied.
    assert exported(library.enumerate(text=text, execution=JOBS, **options)) == expected
    assert threads.count("meet_remotely") > 2
    assert library.check(sample=0) == []


def test_the_writer_does_the_meetings_that_a_worker_gives_up(library, threads, monkeypatch):
    monkeypatch.setattr(remote, "_MOST_ROWS", 0)
    project = library.enumerate(text=cascade(12), execution=JOBS)
    assert "meet_remotely" in threads
    assert exported(project) == fresh_export(cascade(12))


def test_workers_are_asked_ever_more_seldom_for_what_is_known(library, threads, monkeypatch):
    library.enumerate(text=cascade(20), name="first", execution=JOBS)
    useful = threads.count("meet_remotely")
    Path("a.pil").write_text(hairpins(2))
    Path("b.pil").write_text(cascade(20))
    threads.clear()
    library.remove("first")
    library.enumerate_each("a.pil", "b.pil", execution=JOBS)
    assert 0 < threads.count("meet_remotely") < useful / 4


@pytest.mark.filterwarnings("ignore:The enumeration is paused")
@pytest.mark.parametrize("count", [60, 150, 333])
def test_a_count_limit_stops_at_the_same_place_with_any_workers(threads, count):
    exports = []
    for execution in (Execution(), JOBS):
        with Library() as library:
            limits = Limits(max_complex_count=count)
            project = library.enumerate(
                text=cascade(12) + polymer(), limits=limits, execution=execution
            )
            assert project.status().last_run.outcome == "max-complex-count"
            exports.append(exported(project))
    assert exports[0] == exports[1]
    assert "meet_remotely" in threads


@pytest.mark.parametrize("rows", [0, 150, 10**6], ids=["nothing", "handed over", "finished"])
def test_many_files_spread_by_project(run, threads, monkeypatch, rows):
    sent = threads
    monkeypatch.setattr(remote, "_MOST_ROWS", rows)
    result = run("enumerate", *design_files(), "--jobs", 3, "--json")
    assert sent.count("begin_remotely") >= 2
    for status, name in zip(json.loads(result.stdout), DESIGNS, strict=True):
        last = status["last_run"]
        assert (status["project"], last["outcome"], last["number"]) == (name, status["state"], 1)
        assert last["expanded"] + last["reused"] >= status["complexes"] > 0
        assert run("export", "-p", name, "-cdf", "json").stdout == fresh_export(DESIGNS[name])
    assert run("check", "--sample", 0).exit_code == 0


def test_known_files_are_reused_and_not_sent_away(run, sent):
    build("pepper.db", earlier="".join(DESIGNS.values()))
    result = run("enumerate", *design_files(), "--jobs", 2, "--json")
    assert [status["last_run"]["expanded"] for status in json.loads(result.stdout)] == [0] * 4
    assert "begin_remotely" not in sent


def test_a_pause_leaves_every_file_resumable(sent):
    execution = Execution(jobs=2, stop=lambda: "begin_remotely" in sent)
    with Library("pepper.db") as library:
        projects = library.enumerate_each(*design_files(), execution=execution)
        assert "paused" in [project.status().state for project in projects]
    assert finished("pepper.db") == {name: fresh_export(text) for name, text in DESIGNS.items()}


def test_a_limit_holds_in_a_worker_too(library, sent):
    options = {"limits": Limits(max_complex_count=20), "execution": Execution(jobs=4)}
    for project in library.enumerate_each(*design_files(), **options):
        status = project.status()
        assert status.complexes <= 20
        assert status.last_run.outcome == "max-complex-count"
    assert "begin_remotely" in sent


def test_the_time_limit_holds_though_a_worker_never_answers(library, sent, monkeypatch):
    submit = pool.Pool.submit

    def losing(self, function, payload):
        lost = function is remote.begin_remotely
        return Future() if lost else submit(self, function, payload)

    monkeypatch.setattr(pool.Pool, "submit", losing)
    options = {"limits": Limits(time_limit=1.5), "execution": Execution(jobs=2)}
    projects = library.enumerate_each(*design_files(), **options)
    assert projects[-1].status().last_run.outcome == "time-limit"


def test_a_dead_process_is_a_clear_error_and_loses_nothing(sent):
    def progress(*_):
        if sent.count("solve_remotely") > 5:
            for child in multiprocessing.active_children():
                child.kill()

    with Library("pepper.db") as library:
        with pytest.raises(WorkerError, match="pepperdb resume"):
            library.enumerate(text=mixture(), execution=Execution(jobs=2, progress=progress))
        assert library.project().status().last_run.expanded > 0
    assert finished("pepper.db") == {"text": fresh_export(mixture())}


def test_a_worker_of_another_release_refuses(library, sent, monkeypatch):
    monkeypatch.setattr(workers, "VERSION", "0.0")
    with pytest.raises(WorkerError, match=r"the run has 0\.0"):
        library.enumerate(text=mixture(), execution=Execution(jobs=2))


# Dask


@pytest.fixture
def cluster(tmp_path):
    """Yield the address of a real scheduler on 127.0.0.1, and its two worker processes."""
    distributed = pytest.importorskip("distributed")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments, seed="0"):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local],
                env={**os.environ, "PYTHONHASHSEED": seed, "TMPDIR": str(tmp_path)},
                stderr=subprocess.DEVNULL,
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        pair = [start("worker", address, "--nthreads", "1", "--no-nanny", seed=s) for s in "12"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, pair


def test_a_cluster_gives_the_same_bytes_though_a_worker_is_killed(run, sent, cluster):
    address, (victim, _) = cluster
    assert run("enumerate", *design_files(), "--scheduler", address).exit_code == 0
    assert "begin_remotely" in sent
    assert finished("pepper.db") == {name: fresh_export(text) for name, text in DESIGNS.items()}
    sent.clear()
    before_the_kill = []

    def progress(*_):
        if len(sent) > 10 and not before_the_kill:
            before_the_kill.append(len(sent))
            victim.kill()

    with Library() as library:
        execution = Execution(scheduler=address, progress=progress)
        assert exported(library.enumerate(text=mixture(), execution=execution)) == fresh_export(
            mixture()
        )
    assert len(sent) > before_the_kill[0]


def test_an_unreachable_scheduler_is_a_clear_error_and_changes_nothing(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pool, "_CONNECT_SECONDS", 1)
    before = build("pepper.db", limits=Limits(max_complex_count=9), p=cascade(4)).read_bytes()
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        result = run("resume", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (result.exit_code, "Cannot reach the Dask scheduler" in result.stderr) == (1, True)
    assert (Path("pepper.db").read_bytes(), library_files()) == (before, ["pepper.db"])
