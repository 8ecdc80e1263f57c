"""What an unfinished network lacks, in the words that answers and exports share."""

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
