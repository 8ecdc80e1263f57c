"""Ctrl-C while a simulation writes to the library."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pepperdb.enumeration.explorer import Explorer


@contextmanager
def stopping_at_polls(explorer: Explorer) -> Iterator[None]:
    """Put Ctrl-C off until the explorer next polls. A second one insists.

    An interrupt in the middle of a statement would cost the library its connection.
    """
    default = signal.default_int_handler
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not default:
        yield
        return
    interrupted = False

    def on_signal(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, default)

    def stop_if_interrupted() -> None:
        if interrupted:
            raise KeyboardInterrupt

    explorer.checkpoints.watchers.append(stop_if_interrupted)
    signal.signal(signal.SIGINT, on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, default)
