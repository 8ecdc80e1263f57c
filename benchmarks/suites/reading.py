"""What it costs to read a large project back, and to ask a library of many projects."""

import shutil
from functools import partial

import systems
from harness import (
    UNLIMITED,
    Timing,
    command,
    compare,
    floor,
    fresh,
    report,
    side_by_side,
    sized,
    timed,
)

_TO_ARRAYS = "import pepperdb; pepperdb.Library('fresh.db').project().to_arrays().stoichiometry"


def reading() -> None:
    layers = sized(408)
    middle, last = layers // 2, layers - 1
    fresh(systems.saved("cascade.pil", systems.cascade(layers)), "--jobs", 2, *UNLIMITED)
    questions = [
        ("export", "-d", "-o", "cascade.out.pil"),
        ("reach", f"gate{last}", "--csv"),
        ("find", f"s{middle} t"),
        ("find", "t*", "--exposed", "--limit", 100),
        ("find", "--like", f"gate{middle}"),
    ]
    reads = {" ".join(map(str, words)): partial(_quietly, *words) for words in questions}
    reads["to_arrays(), with its matrix"] = partial(timed, "python", "-c", _TO_ARRAYS)
    bare, *timings = side_by_side(3, floor, *reads.values())
    for what, each in zip(reads, timings, strict=True):
        compare(f"Cascade of {layers}: {what} / bare inserts", each, bare)
    peak = max(timing.megabytes for each in timings for timing in each)
    report(f"Cascade of {layers}: peak memory of any of those, MB", peak)
    fast, status = side_by_side(
        5, partial(command, "reach", "input", "--fast"), partial(command, "status")
    )
    compare(f"Cascade of {layers}: reach input --fast / status", fast, status)


def many_projects() -> None:
    few = sized(200)
    files = [systems.saved(f"p{number}.pil", _design(number)) for number in range(10 * few)]
    fresh(*files[:few], db="few.db")
    shutil.copy("few.db", "many.db")
    command("enumerate", *files[few:], db="many.db")
    for words in (
        ("projects",),
        ("status", "-p", "p1"),
        ("find", "t key"),
        ("find", "--sequence", "TCAGGA", "--exposed"),
        ("find", "--like", "gate", "-p", "p1"),
        ("complexes", "--all-projects"),
        ("resting-sets", "--all-projects"),
        ("reactions", "--all-projects", "--consumes", "input"),
        ("reactions", "-c", "--all-projects"),
        ("show", "input", "--all-projects"),
        ("reach", "input", "--all-projects"),
        ("diff", "p1", "p2"),
        ("diff", "p1", "--run", "1"),
        ("resume", "--all-projects"),
    ):
        many, some = side_by_side(
            3, *(partial(_quietly, *words, db=db) for db in ("many.db", "few.db"))
        )
        compare(f"{' '.join(words)}: {10 * few:,} projects / {few:,}", many, some)


def _design(number: int) -> str:
    """A gate of its own, with the input that every project has."""
    return (
        f"sequence t = CTCA\nsequence key = GGATTACAGTCCATG\nlength out{number} = 15\n"
        "input = t key\n"
        f"gate = key( out{number} + ) t*\n"
        f"reporter = out{number}( + ) key*\n"
    )


def _quietly(*words: object, db: str = "fresh.db") -> Timing:
    """Run a command, and do not keep its output, which may be hundreds of megabytes."""
    timing = command(*words, db=db)
    return Timing(timing.seconds, timing.megabytes)
