"""What a run is asked to do."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Limits


@dataclass(frozen=True)
class Request:
    """What a project should hold, and the name and text of each file that says so.

    `flags` is what the log shows beside the model. `auto_k_fast` stays true once the model's
    `k_fast` has been chosen from the concentrations.
    """

    command: str
    name: str
    model: Model
    system: System
    limits: Limits
    inputs: Sequence[tuple[str, str]] = ()
    flags: Sequence[str] = ()
    auto_k_fast: bool = False


def deadline_of(limits: Limits) -> float:
    """Return when work that starts now must pause, by `time.monotonic`."""
    return time.monotonic() + (limits.time_limit or math.inf)
