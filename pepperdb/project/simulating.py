"""The methods that tell what happens at a tube's concentrations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pepperdb import units
from pepperdb.project.checking import Checking

if TYPE_CHECKING:
    from pepperdb.enumeration.options import Execution
    from pepperdb.network.records import Reaction
    from pepperdb.operations.sweep.cases import Cases
    from pepperdb.operations.variants import Original
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.simulation.sweep import Sweep


class Simulating(Checking):
    """A part of `Project`."""

    def simulate(
        self,
        time: float | str,
        *,
        method: str = "ode",
        detailed: bool = False,
        concentrations: Mapping[str, float | str] | None = None,
        reactions: Mapping[str, float] | None = None,
        species: Sequence[str] | None = None,
        totals: Mapping[str, Sequence[str]] | None = None,
        points: int = 201,
        log_from: float | str | None = None,
        volume: float | str = 1e-15,
        seed: int | None = None,
        runs: int = 1,
        max_events: int = 100_000_000,
        max_complex_size: int = 0,
        rtol: float | None = None,
        atol: float | str | None = None,
        check: bool = True,
        progress: Callable[[float], None] | None = None,
    ) -> TimeCourse:
        """Follow the concentrations from time 0, and warn if condensation does not hold.

        Numbers are in seconds, molar and litres, and text may carry a unit: "2h", "50nM", "10fL".

        Parameters
        ----------
        time : float or str
            When the course ends.
        method : {"ode", "ssa", "jit"}
            Mass action, exact stochastic runs, or such runs that enumerate as they go.
        detailed : bool
            Follow the detailed network, and not the condensed one.
        concentrations : mapping, optional
            Amounts in place of the input's. If one is of a complex that the network lacks, since
            it was declared at 0, the tube is enumerated in memory. The project does not change.
        reactions : mapping, optional
            Rate constants that replace or add condensed reactions, as ``{"A + B -> C": 2e5}``.
        species : sequence of str, optional
            The columns, by default all. A named species that is never made has zeros.
        totals : mapping, optional
            Further columns that add up species, as ``{"Signal": ["A", "B"]}``.
        points : int
            The number of rows, which are evenly spaced from 0.
        log_from : float or str, optional
            After the row at 0, space the rows logarithmically from this time.
        volume, seed, runs, max_events
            For "ssa" and "jit": the volume, the seed, how many runs to average, and the most
            events in all of them, where 0 lifts the limit.
        max_complex_size : int
            For "jit": make no joins beyond this many strands. 0 lifts the limit.
        rtol, atol : float, optional
            For "ode": the relative tolerance, and the absolute one, which is a concentration.
        check : bool
            Whether to check condensation over the course, as `check_tube` does.
        progress : callable, optional
            Hears how much is done, from 0 to 1.

        Returns
        -------
        TimeCourse
            The concentrations in molar, with the check's findings as `verdict`.

        Raises
        ------
        InputError
            If an argument is wrong, or no species has a concentration.
        SimulationError
            If the solver fails, or the run would need too many events.
        SimulationInterrupted
            At Ctrl-C. It holds the course so far.

        Examples
        --------
        >>> course = project.simulate("2h", concentrations={"Catalyst": "1nM"}, check=False)
        >>> round(float(course["Dye"][-1]) * 1e9)
        10
        """
        arguments = dict(locals())
        del arguments["self"], arguments["progress"]
        from pepperdb.operations import variants
        from pepperdb.simulation.plan import Plan

        plan = Plan.read(**arguments)
        if method == "jit":
            course = variants.just_in_time(self._database, self._id, self, plan, progress)
        else:
            with (
                self._original() as original,
                variants.simulator_for(original, plan, type(self)) as (simulator, plan),
            ):
                simulation = simulator.prepare(plan)
            course = simulation.run(progress)
        if course.verdict:
            course.verdict.warn()
        return course

    def sweep(
        self,
        time: float | str,
        *,
        vary: Mapping[str, Iterable[float | str]] | None = None,
        cases: Cases | None = None,
        species: Sequence[str] | None = None,
        totals: Mapping[str, Sequence[str]] | None = None,
        concentrations: Mapping[str, float | str] | None = None,
        reactions: Mapping[str, float] | None = None,
        detailed: bool = False,
        check: bool = True,
        execution: Execution | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Sweep:
        """Solve the ODEs for each of many cases, as for a truth table or a dose-response curve.

        A case that needs another network is enumerated in memory, and the project does not change.
        Each warning of `simulate` is given once, with a case to which it applies.

        Parameters
        ----------
        time : float or str
            When each course ends, in seconds unless it has a unit.
        vary : mapping, optional
            The values of each variable. Every combination is a case, and the last variable changes
            fastest. A variable is a species, whose amounts are in molar unless they have a unit,
            or "length:DOMAIN" in nucleotides, "temperature" in °C, "sodium" or "magnesium".
        cases : path or sequence of mappings, optional
            The cases one by one, each of which is combined with `vary`. The first line of a CSV
            file names the variables, and its amounts are in nM unless they have a unit.
        species : sequence of str, optional
            The species to follow, by default the named ones that start at 0.
        totals, concentrations, reactions, detailed, check
            As for `simulate`. They hold for every case.
        execution : Execution, optional
            Who does the work, which does not change the result. Its `stop` acts as Ctrl-C.
        progress : callable, optional
            Hears what part of the cases is done, from 0 to 1.

        Returns
        -------
        Sweep
            Each case's values, courses and half times, in molar and seconds.

        Raises
        ------
        InputError
            If an argument is wrong, or no case has any concentration.
        SimulationError
            If every case fails. If only some do, they are NaN, and a warning says why.
        SweepInterrupted
            At Ctrl-C. It holds the cases that had finished.

        Examples
        --------
        >>> sweep = project.sweep("2h", vary={"Catalyst": [0, "1nM"]}, species=["Dye"], check=False)
        >>> (sweep["Dye"] * 1e9).round().tolist()
        [0.0, 10.0]
        """
        from pepperdb.enumeration.options import Execution
        from pepperdb.operations.sweep.cases import read_table
        from pepperdb.operations.sweep.run import Sweeper
        from pepperdb.simulation.plan import Plan

        plan = Plan.read(
            time=time,
            species=species,
            totals=totals,
            concentrations=concentrations,
            reactions=reactions,
            detailed=detailed,
            check=check,
        )
        with self._original() as original:
            sweeper = Sweeper(original, read_table(original, vary or {}, cases), plan, type(self))
        return sweeper.run(execution or Execution(), progress)

    def fluxes(
        self,
        time: float | str,
        *,
        concentrations: Mapping[str, float | str] | None = None,
        check: bool = True,
    ) -> list[tuple[Reaction, float]]:
        """Rank the condensed reactions by how much passes through them.

        It gives the same warnings as `simulate`.

        Parameters
        ----------
        time : float or str
            When the course ends, in seconds unless it has a unit.
        concentrations : mapping, optional
            Amounts in place of the input's, in molar unless they have a unit.
        check : bool
            Whether to check condensation over the course, as `check_tube` does.

        Returns
        -------
        list of (Reaction, float)
            Each reaction with the molar amount that has passed by then, largest first.

        Raises
        ------
        InputError
            If an argument is wrong, or no species has a concentration.
        SimulationError
            If the solver fails.

        Examples
        --------
        >>> reaction, flux = project.fluxes("10min")[0]
        >>> reaction.reactants, flux > 1e-9
        (('Catalyst', 'Substrate'), True)
        """
        from pepperdb.operations import variants
        from pepperdb.simulation.plan import Plan

        seconds = units.seconds(time, "`flux`")
        plan = Plan.read(time=seconds, concentrations=concentrations, check=check)
        with (
            self._original() as original,
            variants.simulator_for(original, plan, type(self)) as (simulator, plan),
        ):
            return simulator.fluxes(plan)

    @contextmanager
    def _original(self) -> Iterator[Original]:
        from pepperdb.operations.variants import Original

        with self._database.reading():
            yield Original(self._database, self._id, type(self))
