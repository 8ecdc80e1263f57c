"""What the check of condensation finds, and how that is said."""

import warnings
from dataclasses import dataclass

from pepperdb.errors import PepperdbWarning, listed

_SHOWN = 3
_DOUBT = (
    "This tube has too many transients to check them all, so condensation may not hold in it. "
    "It does for those that were checked. To be sure, compare 'pepperdb simulate' with "
    "'pepperdb simulate -d'."
)


@dataclass(frozen=True, slots=True)
class Held:
    """Transients hold the part `share` of a resting set, which the condensed network counts free.

    They come mostly from the `meeting` of these resting sets, of which `species` need not be one.
    With no meeting, the species is a transient that is put into the tube, and that lasts well into
    the course. With `k_fast` as the model's, the transients would rest.
    """

    species: str
    share: float
    meeting: tuple[str, ...]
    k_fast: float

    def __str__(self) -> str:
        part = f"{_percent(self.share)} of {self.species}"
        if not self.meeting:
            return f"{part} lingers, though the condensed network starts with what it becomes"
        if self.species not in self.meeting or len(self.meeting) == 1:
            return f"{part} is held in the intermediates of {' + '.join(self.meeting)}"
        others = [name for name in self.meeting if name != self.species]
        return f"{part} is held by {others[0] if others else 'its own kind'}"


@dataclass(frozen=True, slots=True)
class Missed:
    """A reaction of a transient that changes the course, and that neither network has.

    The transient comes from the `meeting` of some resting sets. It meets `partner`, which is a
    resting set or the meeting behind another transient, or with no partner it takes a slow step.
    The part `share` of `species` could go that way, and `makes` names what that would make more of.
    `idle` names those involved that are in no condensed reaction. With `k_fast` as the model's, the
    transient would rest, and the reaction would be found.
    """

    species: str
    share: float
    meeting: tuple[str, ...]
    partner: tuple[str, ...]
    makes: tuple[str, ...]
    idle: tuple[str, ...]
    k_fast: float

    def __str__(self) -> str:
        verb = "stay bound" if len(self.meeting) > 1 else "stays in an intermediate"
        event = (
            f"for {' with '.join(self.partner)} to bind too"
            if self.partner
            else "to take a slow step"
        )
        text = f"{' and '.join(self.meeting)} {verb} long enough {event}. That could take "
        text += f"{_percent(self.share)} of {self.species}"
        text += f" and make {listed(self.makes, _SHOWN)}" if self.makes else ""
        text += ", but neither the condensed nor the detailed network has the reaction."
        if self.idle:
            verb = "binds but is" if len(self.idle) == 1 else "bind but are"
            text += f" {listed(self.idle)} {verb} in no condensed reaction."
        return text


@dataclass(frozen=True, slots=True)
class Verdict:
    """Whether condensation holds in a tube. Each kind of finding is listed largest first.

    `complete` is False if the check ended early, having found a fault or done its share of work.
    `detailed` says that the course is that of the detailed network, which has what is held.
    `auto_k_fast` says that the model's `k_fast` was already chosen from concentrations.
    `doubtful` says that even a full check could not look at all that transients hold.
    """

    held: tuple[Held, ...] = ()
    missed: tuple[Missed, ...] = ()
    complete: bool = True
    detailed: bool = False
    auto_k_fast: bool = False
    doubtful: bool = False

    @property
    def share(self) -> float:
        """The size of the largest finding, from 0 to 1."""
        return max((each.share for each in self.held + self.missed), default=0.0)

    @property
    def k_fast(self) -> float:
        """The power of ten at which the transients of the findings would rest, or else 0."""
        return max((each.k_fast for each in self.held + self.missed), default=0.0)

    @property
    def warning(self) -> str | None:
        """The findings and their remedy in words, or None if all is well."""
        if not self.share:
            return _DOUBT if self.doubtful else None
        sentences = ["Condensation holds only in the dilute limit, and this tube is beyond it."]
        if self.held:
            more = len(self.held) - _SHOWN
            rest = f"; likewise {more} more species" if more > 0 else ""
            sentences.append(f"At worst, {'; '.join(map(str, self.held[:_SHOWN]))}{rest}.")
        sentences += map(str, self.missed[:1])
        if self.missed:
            auto = "Enumerate" if self.auto_k_fast else "Enumerate with `k_fast='auto'`, or"
            sentences.append(f"{auto} with at least `k_fast={self.k_fast:g}`.")
        else:
            auto = "" if self.auto_k_fast else ", or enumerate with `k_fast='auto'`"
            sentences.append(f"Follow the detailed network, with 'pepperdb simulate -d'{auto}.")
        return " ".join(sentences)

    @property
    def note(self) -> str | None:
        """A remark that the check ended early with no fault, or None."""
        if self.complete or self.warning:
            return None
        return "This tube is too large to check whole. The part that was checked shows no fault."

    def warn(self, prefix: str = "", command: str = "simulate") -> None:
        """Give the warning, if there is one. `command` is the one to try with -d."""
        if self.warning:
            text = self.warning.replace("'pepperdb simulate", f"'pepperdb {command}")
            warnings.warn(prefix + text, PepperdbWarning, stacklevel=3)


def _percent(share: float) -> str:
    return "nearly all" if share > 0.995 else f"{share:.0%}"
