"""The precision and the cost of condensing large resting sets."""

import json
import math
from functools import partial

import systems
from harness import UNLIMITED, Timing, command, compare, fresh, report, side_by_side, sized, timed

import pepperdb


def precision() -> None:
    """The switches play no part in the one condensed reaction, so their number must not."""
    count = sized(12)
    _switches(count)
    _report_errors(count)


def large_resting_set() -> None:
    """Over 9,000 complexes are solved by iteration. The floor is that of a million complexes."""
    count = sized(15)
    script = systems.__file__.replace("systems.py", "floor.py")
    size = sized(1000) ** 2

    def floor() -> Timing:
        return Timing(float(timed("python", script, size, 2 * size).output))

    floors, runs = side_by_side(1, floor, partial(_switches, count))
    compare(f"{count} switches / bare inserts of {size:,} complexes", runs, floors)
    report(f"{count} switches: peak memory in MB", runs[0].megabytes)
    _report_errors(count)


def _switches(count: int) -> Timing:
    path = systems.saved("switches.pil", systems.switches(count))
    return fresh(path, *UNLIMITED, "--max-complex-size", 0)


def _report_errors(count: int) -> None:
    report(f"{count} switches: largest relative error of a share", _share_error())
    rate = _only_rate()
    _switches(1)
    report(f"{count} switches: relative error of the rate", abs(rate / _only_rate() - 1))


def _only_rate() -> float:
    [reaction] = json.loads(command("reactions", "-c", "--json").output)
    return float(reaction["rate"])


def _share_error() -> float:
    """Each switch is independent, and flips as fast one way as the other: all shares are equal."""
    with pepperdb.Library("fresh.db") as library:
        members = library.project().resting_set("board").members
    assert math.log2(len(members)).is_integer()
    return max(abs(member.share * len(members) - 1) for member in members)
