"""What an edit costs, beside the first run."""

import os
import shutil
from functools import partial

import systems
from harness import (
    UNLIMITED,
    Timing,
    command,
    compare,
    fresh,
    report,
    side_by_side,
    sized,
    status_of,
)


def edits() -> None:
    layers = sized(250)
    text, middle, last = systems.cascade(layers), layers // 2, layers - 1
    fewer = _without(text, f"fuel{middle}")
    changes = {
        "one length changed": (text.replace(f"s{middle} = 15", f"s{middle} = 16"), "cascade"),
        "one fuel removed": (fewer, "cascade"),
        "the last gate removed": (_without(text, f"gate{last}"), "cascade"),
        "a layer added": (systems.cascade(layers + 1), "cascade"),
        "a variant as a second project": (fewer, "variant"),
    }
    first, *edited = side_by_side(
        3,
        partial(fresh, systems.saved("cascade.pil", text), *UNLIMITED),
        *(partial(_edit, *change) for change in changes.values()),
    )
    for what, timings in zip(changes, edited, strict=True):
        compare(f"Cascade of {layers}: {what} / the first run", timings, first)
    growth = os.path.getsize("edited.db") / os.path.getsize("fresh.db") - 1
    report(f"Cascade of {layers}: the variant's share of more disk", growth)
    expanded = status_of("edited.db", "-p", "variant")["last_run"]["expanded"]
    report(f"Cascade of {layers}: complexes that the variant expands", expanded)


def _without(text: str, name: str) -> str:
    return "".join(line for line in text.splitlines(True) if not line.startswith(f"{name} ="))


def _edit(text: str, project: str) -> Timing:
    shutil.copy("fresh.db", "edited.db")
    os.sync()  # Writing the copy out would otherwise be charged to the edit.
    path = systems.saved("edited.pil", text)
    return command("enumerate", path, "-p", project, *UNLIMITED, db="edited.db")
