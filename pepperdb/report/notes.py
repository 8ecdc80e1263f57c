"""What a project's page says about its own limits."""

from collections.abc import Mapping

from pepperdb.errors import listed
from pepperdb.network.records import Status
from pepperdb.pictures.strands import MOST_DOMAINS
from pepperdb.report.contents import Contents
from pepperdb.report.excerpt import Excerpt
from pepperdb.units import spelled_time


def state_notes(status: Status) -> list[str]:
    """Say what the network lacks, or what a guided one is good for."""
    if status.state == "paused":
        return ["The enumeration is paused, so the network and all answers are partial."]
    if status.state == "size-limited":
        return [f"The network lacks joins beyond {status.max_complex_size} strands."]
    if status.state != "guided" or not status.duration:
        return []
    note = (
        f"This guided network is good for the first {spelled_time(status.duration)} at the input's "
        "concentrations."
    )
    if status.left_out is not None:
        note += (
            f" The reactions left out could take at most {100 * status.left_out:.2g}% of any "
            "strand, which bounds the material and not the error that feedback can make of it."
        )
    if status.max_complex_size:
        note += f" It has no joins beyond {status.max_complex_size} strands."
    return [note]


def guide_warnings(status: Status, time: float | None, changed: Mapping[str, float]) -> list[str]:
    """Warn if the tube is not the one that a guided project was enumerated for."""
    if status.state != "guided" or not status.duration:
        return []
    found = []
    if time and time > status.duration * (1 + 1e-9):
        found.append(
            f"The project was guided for only {spelled_time(status.duration)}, so later curves and "
            f"fluxes may lack reactions that matter. Resume it with `duration={time:g}`."
        )
    if changed:
        found.append(
            f"The project was guided by other amounts of {listed(list(changed))}, so it may lack "
            "reactions that matter here. Enumerate it with these amounts in the input."
        )
    return found


def part_notes(status: Status, excerpt: Excerpt, around: str | None, by_flux: bool) -> list[str]:
    """Say which part of a large network the page holds."""
    sets, reactions = len(excerpt.sets), excerpt.reaction_count
    if sets >= status.resting_sets and reactions >= status.condensed_reactions:
        return []
    part = f"nearest to {around or 'the initial species'}"
    return [
        f"This page shows the part {'with the most flux' if by_flux and not around else part}: "
        f"{sets:,} of {status.resting_sets:,} resting sets and {reactions:,} of "
        f"{status.condensed_reactions:,} condensed reactions. The others are left out of its "
        "graph, table and searches. `around` and `max_sets` choose another part."
    ]


def left_out(lacks: Mapping[str, int]) -> list[str]:
    """Say how many of each thing did not fit, if any did not."""
    counts = ", ".join(f"{what} ({count:,})" for what, count in lacks.items() if count > 0)
    return [f"Left out to keep the page small: {counts}."] if counts else []


def room_notes(contents: Contents, transients: int, domains: int) -> list[str]:
    """Say what did not fit. The numbers are those of the initial transients and domains."""
    gallery = contents.gallery
    lacks = {
        "pathways": contents.unexplained,
        "drawings of complexes": gallery.undrawn,
        f"drawings of over {MOST_DOMAINS:,} domains": gallery.too_large,
        "initial transient complexes": transients,
        "rows of the table of domains": domains,
    }
    notes = left_out(lacks)
    if gallery.crowded:
        notes.append(f"Some drawings ({gallery.crowded:,}) are so crowded that parts overlap.")
    return notes
