"""Why a run paused at a limit or deferred joins, and what is likely to end it."""

from collections import Counter
from itertools import accumulate

from pepperdb.chemistry.kernel import domains_of, strands_of
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet
from pepperdb.chemistry.system import System
from pepperdb.enumeration.request import Request
from pepperdb.errors import listed
from pepperdb.operations.advice.trials import (
    LONGEST_TOEHOLD,
    MOST_COMPLEXES,
    Setting,
    Trials,
    spelled,
)
from pepperdb.store import growth
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

_LARGEST = 50
# A complex that holds one strand this often is taken for a piece of a polymer.
_REPEATS = 3
# With fewer joins than this among its reactions, a network grows by rearranging what it has.
_FEW_JOINS = 0.05

_BY_MOVE: dict[str, Setting] = {
    "branch-3way": {"reject_remote": True},
    "branch-4way": {"ignore_branch_4way": True},
}
# The later model takes adjoining domains in one step, which spares the structures in between.
_WHOLE_HELICES: Setting = {"name": "badelt2020"}


def why_it_grows(
    database: Database, project: ProjectRow, request: Request, trials: Trials
) -> str | None:
    """Return the cause and a remedy, or None if the project is merely unfinished."""
    small = project.complexes < MOST_COMPLEXES
    if project.state == "paused" and small and trials.judge({}, _ended):
        return None
    largest = growth.largest_complexes(database, project, _LARGEST)
    copies: Counter[str] = Counter()
    for kernel in largest:
        copies |= Counter(strands_of(kernel))
    most = max(copies.values(), default=0)
    if project.state == "size-limited" and most < _REPEATS:
        if ending := trials.first_that_works([{"max_complex_size": 0}] * small, _completion):
            return f"Nothing polymerises. {ending}"
        if most < 2:
            return None
    if most >= _REPEATS or project.state == "size-limited":
        return _polymer(request.system, largest, trials)
    moves = growth.recent_moves(database, project)
    if moves and moves["bind21"] < _FEW_JOINS * moves.total():
        return _rearrangements(database, project, request, moves, trials)
    return _many_pairs(database, project)


def _ended(_: Database, project: ProjectRow) -> str | None:
    return "it ends" if project.state == "complete" else None


def _completion(_: Database, project: ProjectRow) -> str | None:
    # A setting under which nothing reacts at all is no remedy.
    if project.state != "complete" or not project.condensed_reactions:
        return None
    return (
        f"it completes, at {project.complexes:,} complexes, {project.resting_sets:,} resting sets "
        f"and {project.condensed_reactions:,} condensed reactions"
    )


def _polymer(system: System, largest: list[str], trials: Trials) -> str:
    lengths = system.lengths()
    strands: Counter[str] = Counter()
    domains: Counter[str] = Counter()
    for kernel in largest:
        inner, links = _backbone(kernel, lengths)
        strands |= inner
        domains |= links
    repeated = {strand for strand, count in strands.items() if count > 1} or set(strands)
    initial = [each for each in system.species if each.initial]
    monomers = [each for each in initial if repeated.intersection(strands_of(each.kernel))]
    free = {token.rstrip("*") for each in monomers for token in each.kernel.split()}
    sticky = sorted(free.intersection(domains))
    toeholds = sorted({lengths[name] for name in sticky if lengths[name] <= LONGEST_TOEHOLD})
    settings: list[Setting] = [{"release_cutoff": length} for length in toeholds[-1:] if length > 8]
    settings += [{"reject_remote": True}, _WHOLE_HELICES]
    names = listed([each.name for each in monomers or initial])
    verb = "polymerises" if len(monomers) == 1 else "polymerise"
    return (
        f"The network grows because {names} {verb}{f' through {listed(sticky)}' * bool(sticky)}, "
        "so a higher limit only adds longer chains. If they are meant, `duration` follows them as "
        "far as the tube does in a given time. "
        + (trials.first_that_works(settings, _completion) or "If not, change one of the domains.")
    )


def _backbone(kernel: str, lengths: dict[str, int]) -> tuple[Counter[str], Counter[str]]:
    """Count the strands of a complex that hold two others, and the domains that join such strands.

    A strand that pairs with only one other hangs off a polymer, and is not what makes it grow.
    """
    alphabet = Alphabet({name: lengths[name] for name in domains_of(kernel)})
    structure = alphabet.parse(kernel)
    strand_at = list(accumulate(int(code == NICK) for code in structure.codes))
    links = [
        (strand_at[at], strand_at[partner], alphabet.names[structure.codes[at] & ~1])
        for at, partner in enumerate(structure.pairs)
        if partner != UNPAIRED and strand_at[at] != strand_at[partner]
    ]
    neighbours = Counter(one for one, _ in {(one, other) for one, other, _ in links})
    inner = {strand for strand, count in neighbours.items() if count > 1}
    return (
        Counter(strand for at, strand in enumerate(strands_of(kernel)) if at in inner),
        Counter(domain for one, other, domain in links if one in inner and other in inner),
    )


def _rearrangements(
    database: Database, project: ProjectRow, request: Request, moves: Counter[str], trials: Trials
) -> str:
    move = max(sorted(moves), key=moves.__getitem__)
    members = growth.most_members(database, project)
    cause = f"The network grows because {move} steps multiply the structures of the same strands"
    cause += f", with {members:,} in one resting set." if members >= 100 else "."
    likely = [_BY_MOVE.get(move, {"k_slow": 1.0})]
    if request.model.name == "grun2015" or not request.model.max_helix:
        likely.insert(0, _WHOLE_HELICES if request.model.max_helix else {"max_helix": True})
    tried = trials.first_that_works([*likely, *_BY_MOVE.values()], _completion)
    untried = f"Fewer and longer domains, or {' or '.join(map(spelled, likely))}, may end it."
    return f"{cause} {tried or untried}"


def _many_pairs(database: Database, project: ProjectRow) -> str | None:
    busiest = growth.busiest_domain(database, project)
    if busiest is None or busiest[1] * busiest[2] < project.resting_sets:
        return None
    domain, sets, partners = busiest
    return (
        f"The network is large because each of {sets:,} resting sets that expose {domain} binds "
        f"each of {partners:,} that expose {domain}*. No polymer has turned up, so a higher limit "
        "is likely to end it. `duration` leaves out what does not matter in a given time."
    )
