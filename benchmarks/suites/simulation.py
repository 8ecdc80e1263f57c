"""What sweeps and the detailed network cost, on the square-root circuit."""

from functools import partial
from pathlib import Path

import systems
from harness import Timing, command, compare, fresh, side_by_side, sized

_FOLLOWED = ("--time", "10h", "--species", ",".join(systems.OUTPUTS))


def truth_table() -> None:
    _square_root()
    inputs = [systems.square_root_inputs(number) for number in range(sized(16))]
    table = _cases(inputs)

    def one_by_one() -> Timing:
        return Timing(sum(_simulate(amounts).seconds for amounts in inputs))

    swept, single = side_by_side(3, partial(command, "sweep", *table, *_FOLLOWED), one_by_one)
    compare(f"Square root: a sweep of {len(inputs)} inputs / a `simulate` for each", swept, single)


def sweep_jobs() -> None:
    _square_root()
    table = _cases([systems.square_root_inputs(number) for number in range(16)])
    doses = ",".join(f"{200 - step}nM" for step in range(sized(20)))
    sweep = partial(command, "sweep", *table, "--vary", f"w24_f={doses}", *_FOLLOWED)
    one, two = side_by_side(3, sweep, partial(sweep, "--jobs", 2))
    if one[0].output != two[0].output:
        raise SystemExit("Two jobs gave another table than one.")
    compare(f"Square root: a sweep of {16 * sized(20)} cases, one job / two", one, two)


def detailed() -> None:
    _square_root()
    simulate = partial(_simulate, systems.square_root_inputs(9))
    whole, condensed = side_by_side(3, partial(simulate, "-d"), simulate)
    compare("Square root: `simulate -d` / `simulate`", whole, condensed)


def _square_root() -> None:
    fresh(systems.saved("square_root.ssw", systems.square_root()), "--rates", "badelt2020")


def _simulate(amounts: dict[str, int], *flags: str) -> Timing:
    settings = ",".join(f"{name}={amount}nM" for name, amount in amounts.items())
    return command("simulate", "--set", settings, *_FOLLOWED, *flags)


def _cases(inputs: list[dict[str, int]]) -> tuple[str, Path]:
    lines = [list(inputs[0]), *(map(str, amounts.values()) for amounts in inputs)]
    return "--cases", systems.saved("cases.csv", "".join(",".join(line) + "\n" for line in lines))
