"""Real processes that start at once, because they are forked with pepperdb already imported.

Fork while no library is open: a child would inherit SQLite's record of its locks.
"""

import ctypes
import os
import resource
import select
import shutil
import signal
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from pathlib import Path

import pytest

from pepperdb import Execution
from pepperdb.cli.main import main
from pepperdb.store import database, driver

PATIENCE = 120


class Child:
    """Runs `work(child)` in another process. Use it in a `with` block."""

    def __init__(self, work):
        self._streams = [tempfile.TemporaryFile("w+", buffering=1) for _ in range(2)]  # noqa: SIM115
        self._up, self._down = os.pipe(), os.pipe()
        self.exit_code = None
        self.pid = os.fork()
        if self.pid == 0:
            self._live(work)
        os.close(self._up[1])

    def _live(self, work):
        code = 70
        try:
            sys.stdout, sys.stderr = self._streams
            code = work(self) or 0
        except SystemExit as stop:
            code = stop.code
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(code)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.exit_code is None:
            self.end(signal.SIGKILL)
        for handle in (self._up[0], *self._down):
            os.close(handle)
        for stream in self._streams:
            stream.close()

    def announce(self):
        """In the child: let `arrived` return."""
        os.write(self._up[1], b".")

    def hold(self):
        """In the child: announce, and wait for `release`."""
        self.announce()
        os.read(self._down[0], 1)

    def arrived(self):
        """Wait for the child to announce itself. False means that it ended first."""
        assert select.select([self._up[0]], [], [], PATIENCE)[0], "the child hangs"
        return bool(os.read(self._up[0], 1))

    def release(self):
        os.write(self._down[1], b".")

    def end(self, *signals):
        """Send signals, release the child, and return its exit status."""
        for number in signals:
            os.kill(self.pid, number)
        self.release()
        while self.arrived():
            self.release()
        self.exit_code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.stdout, self.stderr = self.output()
        return self.exit_code

    def output(self):
        """Return stdout and stderr so far."""
        return [os.pread(stream.fileno(), 1 << 24, 0).decode() for stream in self._streams]


def command(*args, prepare=lambda child: None):
    """Start a pepperdb command, after `prepare(child)` has run in its process."""

    def work(child):
        prepare(child)
        main([str(arg) for arg in args], prog_name="pepperdb")

    return Child(work)


def outcome(*args, prepare):
    """Run a command to its end, and return its exit status and output."""
    with command(*args, prepare=prepare) as child:
        child.end()
    return child


def until(condition):
    """Wait for something that another process will bring about."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


# Ways to prepare a child


def held_at(poll, seconds_per_poll=0):
    """Hold a run the `poll`th time it asks whether to pause. Each time, its clock may leap."""

    def prepare(child):
        stopped, clock, polls = Execution.stopped, time.monotonic, 0

        def counting(execution):
            nonlocal polls
            polls += 1
            if polls == poll:
                child.hold()
            return stopped(execution)

        Execution.stopped = counting
        if seconds_per_poll:
            time.monotonic = lambda: clock() + polls * seconds_per_poll

    return prepare


def with_quota(size):
    """Let no file grow beyond `size` bytes."""
    return lambda child: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def unprivileged(child):
    """Make file permissions count, even for root, by giving up Linux's capabilities."""
    version_3_for_this_process = (ctypes.c_uint32 * 2)(0x20080522, 0)
    with suppress(AttributeError):
        ctypes.CDLL(None).capset(version_3_for_this_process, (ctypes.c_uint32 * 6)())


def dying_at(statement, count=1):
    """Die by SIGKILL just after the `count`th statement that starts with these words."""

    def prepare(child):
        connect, seen = driver.connect, 0

        def trace(sql):
            nonlocal seen
            if seen >= count:
                os.kill(os.getpid(), signal.SIGKILL)
            seen += sql.strip().startswith(statement)

        def traced(address):
            connection = connect(address)
            connection.set_trace_callback(trace)
            return connection

        driver.connect = traced
        # As in a large run, pages then reach the disk before they are committed.
        database._CACHE_KIB = 40

    return prepare


# A disk that is really full

_NEW_USER_AND_MOUNTS = 0x10020000
_CANNOT_MOUNT = 77


def on_small_disk(scenario, megabytes=4):
    """Run `scenario()` in a process for which the folder `disk` is a small file system."""

    def work(child):
        libc, user, group = ctypes.CDLL(None), os.getuid(), os.getgid()
        try:
            if libc.unshare(_NEW_USER_AND_MOUNTS):
                return _CANNOT_MOUNT
            Path("/proc/self/setgroups").write_text("deny")
            Path("/proc/self/uid_map").write_text(f"0 {user} 1")
            Path("/proc/self/gid_map").write_text(f"0 {group} 1")
        except (AttributeError, OSError):
            return _CANNOT_MOUNT
        if libc.mount(b"none", b"disk", b"tmpfs", 0, f"size={megabytes}m".encode()):
            return _CANNOT_MOUNT
        return scenario()

    os.mkdir("disk")
    with Child(work) as child:
        child.end()
    if child.exit_code == _CANNOT_MOUNT:
        pytest.skip("this system lets no user mount a small disk")
    assert child.exit_code == 0, child.stderr


def leave_free(size):
    """Fill the small disk until `size` bytes are left."""
    Path("disk/filler").unlink(missing_ok=True)
    Path("disk/filler").write_bytes(bytes(shutil.disk_usage("disk").free - size))
