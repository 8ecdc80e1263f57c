"""When work is saved, and where it may stop."""

import time
from collections.abc import Callable
from typing import Final

SECONDS_BETWEEN: Final = 2.0


class Checkpoints:
    """Calls `save` every `seconds`. Whoever wants to watch or stop the work adds to `watchers`.

    A watcher stops the work by raising.
    """

    def __init__(self, save: Callable[[], None]) -> None:
        self.watchers: list[Callable[[], None]] = []
        self.seconds = SECONDS_BETWEEN
        self._save = save
        self._saved_at = time.monotonic()

    def poll(self) -> None:
        """Call the watchers, and save if that is due. The facts so far must be whole."""
        for watcher in self.watchers:
            watcher()
        if time.monotonic() - self._saved_at > self.seconds:
            self.save()

    def save(self) -> None:
        """Save now."""
        self._save()
        self._saved_at = time.monotonic()
