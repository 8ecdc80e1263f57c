"""The queue of a guided project: simulate, expand the meetings that could matter, and repeat."""

from pepperdb.condensation.chain import Fates
from pepperdb.enumeration.explorer import Explorer, RestingSetNodes
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.request import Request
from pepperdb.network.records import State
from pepperdb.operations.guide.flux import Unmet
from pepperdb.operations.guide.foresight import chief_meetings, short_lived
from pepperdb.operations.guide.tube import Course, Tube
from pepperdb.store.meetings import Pair, load_meetings, save_meetings
from pepperdb.store.view import View


class Guide:
    """Chooses meetings in rounds, each from the course of the network so far.

    A round is saved before it is carried out, so a pause or a kill cannot change what follows.
    The project's `watermark` is its number of resting sets at the last simulation.
    """

    def __init__(self, view: View, explorer: Explorer, request: Request) -> None:
        self.database = view.database
        self.project = project = view.project
        self.explorer = explorer
        assert project.duration
        assert project.tolerance
        self.duration, self.tolerance = project.duration, project.tolerance
        self.leaks = request.model.leaks
        self.tube = Tube(self.database, project, request.model, request.system)
        # The course of the finished network, and what it leaves out but for the size limit.
        self.course: Course | None = None
        self.left_out_within_limit = 0.0
        self._state: State = "paused"
        self._met = set(load_meetings(self.database, project.id, done=True))
        self._round = load_meetings(self.database, project.id, done=False)
        project.left_out = None

    def add(self, groups: list[RestingSetNodes]) -> None:
        """Do nothing: new sets are read from the store between rounds."""

    def pending(self) -> bool:
        """Tell whether there are more meetings, and choose a round if none is under way."""
        if not self._round:
            self.explorer.checkpoints.save()
            self.tube.catch_up(self.explorer.poll)
            self._round = self._in_order(
                short_lived(self.tube, self.duration, self.tolerance) - self._met
                or chief_meetings(self.tube, self.duration) - self._met
                or self._by_flux()
            )
            save_meetings(self.database, self.project.id, self._round, done=False)
        return bool(self._round)

    def peek(self, count: int) -> list[Meeting]:
        """Return up to this many meetings of the round."""
        return [
            Meeting(one, other, self.leaks and other != 0) for one, other in self._round[:count]
        ]

    def finish(self, outcomes: list[Fates]) -> None:
        """Record that the first meetings of the round are done."""
        done = self._round[: len(outcomes)]
        del self._round[: len(outcomes)]
        self._met.update(done)
        save_meetings(self.database, self.project.id, done, done=True)

    def state(self) -> State:
        """Return the state in which the last round left the project."""
        return self._state

    def _by_flux(self) -> set[Pair]:
        """Return the meetings through which enough could flow. With none, the project is done."""
        poll = self.explorer.poll
        self.project.watermark = self.project.resting_sets
        course = self.tube.simulate(self.duration, poll)
        unmet = Unmet(course, self._met, self.project.max_complex_size)
        chosen = unmet.worth_expanding(self.tolerance, poll)
        if self.leaks:
            # However little leaks at the start, the circuit may amplify it.
            chosen |= unmet.all_among(self.tube.start_amounts, poll)
        if not chosen:
            self._conclude(course, unmet)
        return chosen

    def _conclude(self, course: Course, within_limit: Unmet) -> None:
        limited = self.project.max_complex_size
        unmet = Unmet(course, self._met) if limited else within_limit
        self.course = course
        self.left_out_within_limit = within_limit.left_out()
        whole = not unmet.exist()
        self.project.left_out = left_out = 0.0 if whole else unmet.left_out()
        if whole:
            self._state = "complete"
        elif limited and (left_out > self.tolerance or not within_limit.exist()):
            self._state = "size-limited"
        else:
            self._state = "guided"

    def _in_order(self, pairs: set[Pair]) -> list[Pair]:
        """Sort by kernel strings, so that the numbers of reactions do not depend on row ids."""
        first = {number: next(iter(each.shares)) for number, each in self.tube.sets.items()}
        return sorted(pairs, key=lambda pair: sorted(first.get(each, "") for each in pair))
