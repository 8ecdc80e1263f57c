"""Groups the cases of a sweep by the network that they need, and collects their results."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from pepperdb.chemistry.system import Species, System
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pool import Pool
from pepperdb.errors import InputError, PepperdbWarning, SimulationError, WorkerError
from pepperdb.operations.sweep.cases import Table
from pepperdb.operations.sweep.tasks import (
    Enumerating,
    Finished,
    Simulating,
    Task,
    carry_out,
    prepared,
)
from pepperdb.operations.variants import Opener, Original
from pepperdb.simulation.kinetics import Report
from pepperdb.simulation.mixture import no_amounts, transient_error
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.sweep import Sweep, SweepInterrupted
from pepperdb.simulation.validity import is_large

# Of the warnings that hold for only some cases, this many are given.
_MOST_NOTES = 5


class Sweeper:
    """One sweep. It is made inside `database.reading()`, and then needs the library no more."""

    def __init__(self, original: Original, table: Table, plan: Plan, opener: Opener) -> None:
        self._table = table
        self._plan = plan
        self._large = is_large(original.status)
        self._columns = _columns(original, table, plan)
        self._finished: dict[int, Finished] = {}
        self._first_fault = len(table.rows)
        self._tasks = list(self._grouped(original, opener))
        if original.system.reactions and any(v.kind != "amount" for v in table.variables):
            _warn("Reactions that the input gives keep their rates at any length or condition.")

    def run(self, execution: Execution, progress: Report | None) -> Sweep:
        """Do all cases. Ctrl-C raises `SweepInterrupted`."""

        def poll() -> None:
            if execution.stopped():
                raise KeyboardInterrupt
            if progress:
                progress(len(self._finished) / len(self._table.rows))

        try:
            with closing(Pool(execution)) as pool:
                for each in carry_out(self._tasks, pool, poll, self._lightened):
                    self._finished[each.case] = each
                    if each.reading and each.reading.verdict and each.reading.verdict.share:
                        self._first_fault = min(self._first_fault, each.case)
        except KeyboardInterrupt:
            raise SweepInterrupted(self._result()) from None
        except WorkerError as error:
            raise WorkerError(f"{error} Try the sweep with fewer `jobs`.") from error
        if not any(each.reading for each in self._finished.values()):
            raise SimulationError(self._finished[0].notes[-1])
        return self._result()

    def _grouped(self, original: Original, opener: Opener) -> Iterator[Task]:
        """Yield the tasks. Cases share a network unless it was fitted to the tube's amounts."""
        table, columns = self._table, list(self._columns.values())
        fixed = {original.find(name): amount for name, amount in self._plan.concentrations.items()}
        for variable in table.variables:
            if any(each.kernel == getattr(variable.subject, "kernel", "") for each in fixed):
                raise InputError(f"{variable.name} is both varied and in `concentrations`.")
        groups: dict[object, dict[int, Plan]] = {}
        filled = False
        for case, row in enumerate(table.rows):
            amounts = fixed | table.of_kind("amount", row)
            named = {each.name: amount for each, amount in amounts.items()}
            plan = replace(self._plan, concentrations=named, species=(), totals={})
            filled = filled or original.has_amounts(amounts)
            own = original.fitted and original.has_amounts(amounts)
            key = (
                *table.of_kind("length", row).values(),
                *table.of_kind("condition", row).values(),
            )
            groups.setdefault((key, row if own else None), {})[case] = plan
        if not filled:
            raise no_amounts(original.system.species)
        if self._plan.reactions:
            original.simulator.check_reactions(self._plan.reactions)
        for plans in groups.values():
            row = table.rows[min(plans)]
            lengths, conditions = table.of_kind("length", row), table.of_kind("condition", row)
            if original.serves(list(plans.values()), lengths, conditions):
                yield from prepared(original.simulator, plans, columns)
                continue
            request, given = original.variant(list(plans.values()), lengths, conditions)
            request = replace(request, system=_naming(request.system, columns))
            yield Enumerating(request, dict(zip(plans, given, strict=True)), columns, opener)

    def _lightened(self, task: Task) -> Task:
        """Spare a large network its check, which is dear, once an earlier case has failed it."""
        if self._large and isinstance(task, Simulating) and task.case > self._first_fault:
            task.readout.skip_check()
        return task

    def _result(self) -> Sweep:
        """Give the warnings, each once, and return the finished cases in their order."""
        table = self._table
        finished = [self._finished[case] for case in sorted(self._finished)]
        # Workers may have checked some of the later cases, which must not change the result.
        last = self._first_fault if self._large else len(table.rows)
        sweep = Sweep.of(
            {variable.name: variable.unit for variable in table.variables},
            [table.rows[each.case] for each in finished],
            list(self._columns),
            self._plan.time,
            [
                replace(each.reading, verdict=None)
                if each.reading and each.case > last
                else each.reading
                for each in finished
            ],
        )
        _warn_once(finished, sweep.describe)
        _warn_of_verdicts(sweep)
        return sweep


def _columns(original: Original, table: Table, plan: Plan) -> dict[str, list[Species]]:
    """Return the species of each column. By default they are those that start at 0."""
    varied = {getattr(variable.subject, "kernel", "") for variable in table.variables}
    names = list(plan.species)
    if not names and not plan.totals:
        products = [each for each in original.system.complexes().values() if not each.initial]
        names = [
            each.name
            for each in products
            if each.kernel not in varied and (plan.detailed or not original.is_transient(each))
        ]
        if not names:
            raise InputError("Name the species to follow, with `species`.")
    if taken := {*names, *(each.name for each in original.system.species)} & set(plan.totals):
        raise InputError(f"{min(taken)} is a species, so `totals` needs another name for a sum.")
    parts = {name.strip(): [name] for name in names} | dict(plan.totals)
    columns = {name: list(map(original.find, some)) for name, some in parts.items()}
    if not plan.detailed and all(variable.kind == "amount" for variable in table.variables):
        for species in (each for some in columns.values() for each in some):
            if original.is_transient(species) and not original.fitted:
                raise transient_error(species.name)
    return columns


def _naming(system: System, columns: Sequence[Sequence[Species]]) -> System:
    """Declare the unnamed species of the columns, since a generated name depends on lengths."""
    known = {each.kernel for each in system.species}
    new = {each.kernel: each for some in columns for each in some if each.kernel not in known}
    return replace(system, species=(*system.species, *new.values()))


def _warn_once(finished: list[Finished], describe: Callable[[int], str]) -> None:
    rows: dict[str, list[int]] = {}
    for row, each in enumerate(finished):
        failure = [] if each.reading else [f"{each.notes[-1]} The results are left empty."]
        for note in dict.fromkeys([*each.notes[: len(each.notes) - len(failure)], *failure]):
            rows.setdefault(note, []).append(row)
    some = [note for note in rows if len(rows[note]) < len(finished)]
    for note, where in rows.items():
        if note not in some[_MOST_NOTES:]:
            _warn(_where(where, describe) + note if note in some else note)
    if rest := sorted({row for note in some[_MOST_NOTES:] for row in rows[note]}):
        _warn(f"{_where(rest, describe)}There are more warnings. Sweep fewer cases to see them.")


def _warn_of_verdicts(sweep: Sweep) -> None:
    """Give the worst finding. A missed reaction comes first, since its remedy mends both kinds."""
    faults = {row: each for row, each in enumerate(sweep.verdicts) if each and each.warning}
    if faults:
        worst = max(faults, key=lambda row: (bool(faults[row].missed), faults[row].share))
        rows = [worst, *(row for row in faults if row != worst and faults[row].share)]
        where = _where(rows, sweep.describe)
        if any(each is None for each in sweep.verdicts[worst:]):
            where = f"At {sweep.describe(worst)}, and perhaps in later cases: "
        faults[worst].warn(where, "sweep")


def _where(rows: list[int], describe: Callable[[int], str]) -> str:
    more = len(rows) - 1
    others = f", and in {more:,} more case{'s' * (more > 1)}" if more else ""
    return f"At {describe(rows[0])}{others}: "


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=5)
