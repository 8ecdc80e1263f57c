"""What guided enumeration costs, and how near it comes to the exhaustive course."""

import csv
import re
import warnings
from functools import partial

import systems
from harness import command, compare, fresh, report, side_by_side, status_of

import pepperdb

_HAIRPINS = ["initiator", "H0", "K0"]


def chain_reactions() -> None:
    """The exhaustive twin of a copolymer with rare kinds has only the common kind."""
    for title, kinds, initiator, flags in (
        ("Chain reaction", 1, "8 nM", ("--for", 1200)),
        ("Copolymer with four rare kinds", 5, "25 nM", ("--for", 300, "--tolerance", 0.01)),
    ):
        text = systems.copolymer(kinds, initiator, ("100 nM", *["0.01 nM"] * 4))
        report(f"{title}: seconds", fresh(systems.saved("chain.pil", text), *flags).seconds)
        report(f"{title}: resting sets", status_of()["resting_sets"])
        with pepperdb.Library("fresh.db") as library:
            guided = library.project()
            twin = library.enumerate(
                text=systems.copolymer(1, initiator), limits=pepperdb.Limits(max_complex_size=120)
            )
            with warnings.catch_warnings(action="ignore"):  # The twin is cut off on purpose.
                ours, theirs = (each.simulate(flags[1], check=False) for each in (guided, twin))
        error = max(abs(ours[name] - theirs[name]).max() / theirs[name].max() for name in _HAIRPINS)
        report(f"{title}: largest gap from the twin of 120 strands, as a share", error)


def guided_square_root() -> None:
    """The input is 9, so both bits of the root are high."""
    text = systems.square_root()
    wires = dict(re.findall(r"INPUT\((\w+)\) = (\S+)", text))
    for name, amount in systems.square_root_inputs(9).items():
        text += f"conc[{wires[name]}, {amount / 100}*c]\n"
    run = partial(fresh, systems.saved("square_root.ssw", text), "--rates", "badelt2020")
    plain, guided = side_by_side(3, run, partial(run, "--for", "10h"))
    compare("Square-root circuit: `--for 10h` / a plain run", guided, plain)
    words = ("sweep", "--time", "10h", "--vary", "x1_1=90nM", "-s", ",".join(systems.OUTPUTS))
    condensed, detailed = (
        next(csv.DictReader(command(*words, *flags).output.splitlines())) for flags in ((), ("-d",))
    )
    if [name for name in systems.OUTPUTS if float(condensed[name]) > 50] != ["y1_1", "y2_1"]:
        raise SystemExit(f"The guided circuit gives the wrong root: {condensed}")
    for name in ("y1_1:half", "y2_1:half"):
        slowing = float(detailed[name]) / float(condensed[name])
        report(f"Square-root circuit: {name} with occlusion / without", slowing)
