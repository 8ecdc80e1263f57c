"""What a network lacks or was given, in the words that answers, exports and reports share."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pepperdb.network.records import Status


def guided_for(status: Status) -> str:
    """Say what a guided project is good for, as the end of a sentence."""
    text = f"it is good for the first {status.duration:g} s at the input's concentrations"
    if status.left_out is not None:
        text += (
            f", in which the reactions left out could take at most {100 * status.left_out:.2g}% "
            "of any strand"
        )
    if status.max_complex_size:
        text += f". It has no joins beyond {status.max_complex_size} strands"
    return text


def given_reactions(status: Status) -> str:
    """Count the input's own reactions, or return "" if it has none."""
    if not (status.given or status.passed_over):
        return ""
    counts = {"replacing the model's rate": status.replaced, "passed over": status.passed_over}
    more = [f"{count:,} {what}" for what, count in counts.items() if count]
    return ", ".join([f"{status.given:,} given", *more])
