"""Why a complex that the input names is never made."""

from pepperdb.chemistry.kernel import strands_of
from pepperdb.enumeration.request import Request
from pepperdb.errors import listed
from pepperdb.operations.advice.trials import LONGEST_TOEHOLD, MOST_COMPLEXES, Setting, Trials
from pepperdb.store import growth
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

# A cooperative gate needs its first input to rest on it, which a higher threshold lets it do.
_THRESHOLDS = (0.1, 1, 10, 100, 1000, 10_000)


def what_is_never_made(
    database: Database, project: ProjectRow, request: Request, trials: Trials
) -> str | None:
    """Return the names that never turn up, with the cause or a setting that makes them."""
    absent = growth.never_made(database, project)
    if not absent:
        return None
    species = request.system.species
    kernels = {each.name: each.kernel for each in species}
    supplied = {strand for each in species if each.initial for strand in strands_of(each.kernel)}
    possible = [name for name in absent if supplied.issuperset(strands_of(kernels[name]))]
    within = " within the size limit" if project.state == "size-limited" else ""
    sentences = [f"{listed(absent)} {_is(absent)} named, but never made{within}."]
    if lacking := [name for name in absent if name not in possible]:
        sentences.append(
            f"No initial complex has the strands for {listed(lacking, 4)}. A complex at 0 nM is "
            "left out of the tube: if it is an input, give it an amount here or in a simulation."
        )

    def verdict(trial: Database, row: ProjectRow) -> str | None:
        made = sorted(set(possible).difference(growth.never_made(trial, row)))
        return f"{listed(made)} {_is(made)} made" if made else None

    if possible and not within and 4 * project.complexes < MOST_COMPLEXES:
        sentences.append(trials.first_that_works(_settings(request), verdict) or "")
    return " ".join(filter(None, sentences))


def _settings(request: Request) -> list[Setting]:
    model = request.model
    cutoff = model.release_cutoff_1_2 or LONGEST_TOEHOLD
    # A helix may span several domains, so the longest cutoff is tried whatever their lengths are.
    lengths = sorted({*request.system.lengths().values(), LONGEST_TOEHOLD})
    settings: list[Setting] = [
        {"release_cutoff": length} for length in lengths if cutoff < length <= LONGEST_TOEHOLD
    ]
    return settings + [{"k_fast": rate} for rate in _THRESHOLDS if rate > model.k_fast]


def _is(names: list[str]) -> str:
    return "is" if len(names) == 1 else "are"
