"""`pepperdb verify`."""

from __future__ import annotations

import shlex
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from pepperdb.errors import InputError, listed

from .flags import with_flags
from .options import library_option, open_project, project_option
from .output import counted
from .tables import fields, print_json, say, table

if TYPE_CHECKING:
    from pepperdb.project import Project
    from pepperdb.verification.problem import Equation, Interpretation
    from pepperdb.verification.results import Counterexample, Verification

_EXIT_STATUS = {"correct": 0, "incorrect": 1, "undecided": 3}


@click.command()
@click.argument("formal")
@library_option
@project_option
@click.option(
    "--signal",
    "signals",
    multiple=True,
    metavar="COMPLEX=SPECIES",
    help="A complex that stands for a formal species. Repeat at will.  [default: by name]",
)
@click.option(
    "--fuel",
    "fuels",
    multiple=True,
    metavar="NAME",
    help="A complex that never runs out. Repeat at will.  [default: the other initial ones]",
)
@click.option(
    "--time-limit", default=60.0, metavar="SECONDS", help="Give up after this.  [60; 0 lifts it]"
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def verify(
    formal: str,
    db: str,
    project_name: str | None,
    signals: tuple[str, ...],
    fuels: tuple[str, ...],
    time_limit: float,
    as_json: bool,
) -> None:
    """Decide whether a design implements a formal CRN.

    FORMAL is a CRN file, or reactions parted by ';'. The exit status is 0 for correct, 1 for
    incorrect and 3 for undecided.

    \b
    Example:
      pepperdb verify "A + B -> C; A -> D"
      pepperdb verify "X -> Y" --signal Input=X --signal Output=Y --fuel Gate
    """
    given = _read_signals(signals)
    with open_project(db, project_name) as project:
        result = project.verify(formal, signals=given, fuels=fuels, time_limit=time_limit)
        if as_json:
            print_json(_record(result))
        else:
            _print(project, result)
    click.get_current_context().exit(_EXIT_STATUS[result.verdict])


def _read_signals(texts: tuple[str, ...]) -> dict[str, str]:
    signals: dict[str, str] = {}
    for text in texts:
        name, _, formal = (part.strip() for part in text.rpartition("="))
        if not (name and formal):
            raise InputError(f"--signal takes COMPLEX=SPECIES, as in Output=C, not {text!r}.")
        if signals.setdefault(name, formal) != formal:
            raise InputError(f"{name} cannot be a signal for both {signals[name]} and {formal}.")
    return signals


def _record(result: Verification) -> dict[str, Any]:
    record: dict[str, Any] = asdict(result) | {
        "reason": result.reason and with_flags(result.reason),
        "formal": [each._asdict() for each in result.formal],
        "model": result.model.name,
        "model_options": result.model.options(),
    }
    if fault := result.counterexample:
        record["counterexample"] |= {
            "reactions": [each._asdict() for each in fault.reactions],
            "formal": fault.formal and fault.formal._asdict(),
            "draw": _draw_commands(fault),
        }
    return record


def _print(project: Project, result: Verification) -> None:
    say(f"Formal:  {'; '.join(map(str, result.formal))}")
    say(f"Model:   {result.model}")
    say(f"Signals: {', '.join(f'{x}={f}' for x, f in result.signals.items()) or 'none'}")
    say(f"Fuels:   {', '.join(result.fuels) or 'none'}")
    say(f"Wastes:  {listed(result.wastes) or 'none'}")
    if result.reason:
        say(f"\nUndecided. {with_flags(result.reason)}")
    elif result.interpretation is not None:
        say(f"\nCorrect: {project.name} implements the formal CRN.")
        others = [
            x for x, meant in result.interpretation.items() if meant and x not in result.signals
        ]
        if others:
            _print_species(project, others, result.interpretation)
        say(f"{'Any other' if others else 'A'} species that is no signal means nothing.")
    elif fault := result.counterexample:
        explain = {"atomic": _atomic, "delimiting": _delimiting, "permissive": _permissive}
        explain[fault.condition](project, fault)
        if not fault.minimal:
            say("Time ran out before this evidence was made as small as it can be.")
        if commands := _draw_commands(fault):
            click.echo("\n  ".join(["To see it:", *commands]))


def _atomic(_: Project, fault: Counterexample) -> None:
    names = ", ".join(fault.species)
    whom = f"each of {names}" if len(fault.species) > 1 else names
    say(f"\nIncorrect: no species can stand for {whom} alone (the atomic condition).")


def _delimiting(project: Project, fault: Counterexample) -> None:
    say("\nIncorrect: the design does what the formal CRN does not (the delimiting condition).")
    if len(fault.reactions) == 1:
        say("This reaction can mean neither a formal reaction nor no change:")
    else:
        say(
            "Each reaction must mean a formal reaction, or no change. Whatever the species mean, "
            f"one of these {counted(len(fault.reactions), 'reaction')} does not. For example:"
        )
    rows = []
    for reaction in fault.reactions:
        left, right = (_meant(side, fault.meanings) for side in reaction)
        meant = "no change" if left == right and "?" not in left else f"{left} -> {right}"
        rows.append({"reaction": str(reaction), "means": meant})
    if fault.minimal:
        rows[-1]["means"] += ", which the CRN lacks"
    table(fields("reaction", "means"), rows, "  ")
    click.echo()
    _print_species(project, _species(fault.reactions), fault.meanings)


def _permissive(project: Project, fault: Counterexample) -> None:
    say(f"\nIncorrect: {fault.formal} cannot always happen (the permissive condition).")
    state, meant = " + ".join(fault.state), _meant(fault.state, fault.meanings)
    holding = f"fuels and {state}, which means {meant}," if state else "only fuels"
    say(
        f"A tube that holds {holding} can never do it, unless another formal reaction comes first. "
        "That is under one interpretation, and every other fails too."
    )
    if fault.reactions:
        say(f"The tube gets there from {' + '.join(fault.start) or 'fuels alone'}:")
        click.echo("\n".join(f"  {reaction}" for reaction in fault.reactions))
    elif fault.reachable:
        say("That state can be the start, since it holds only signals and fuels.")
    elif fault.reachable is None:
        say("No way from signals alone to that very state was found. It counts all the same.")
    else:
        say("Signals alone never lead to that very state. It counts all the same.")
    if names := [*fault.state, *_species(fault.reactions)]:
        click.echo()
        _print_species(project, names, fault.meanings)


def _meant(state: Iterable[str], meanings: Interpretation) -> str:
    """Spell what a state means, with ? for a species whose meaning makes no difference."""
    return " + ".join(sorted(f for name in state for f in meanings.get(name, "?"))) or "nothing"


def _species(reactions: Iterable[Equation]) -> list[str]:
    return [name for reaction in reactions for side in reaction for name in side]


def _print_species(project: Project, names: Iterable[str], meanings: Interpretation) -> None:
    rows = (
        {
            "species": name,
            "means": _meant([name], meanings),
            "kernel": project.complex(name).kernel,
        }
        for name in dict.fromkeys(names)
    )
    table(fields("species", "means", "kernel"), rows, "  ")


def _draw_commands(fault: Counterexample) -> list[str]:
    context = click.get_current_context()
    start = ["pepperdb", "draw"]
    for option, flag in (("db", "--db"), ("project_name", "-p")):
        if context.get_parameter_source(option) is ParameterSource.COMMANDLINE:
            start += [flag, context.params[option]]
    pictures = {f"stuck{n}.svg": name for n, name in enumerate(dict.fromkeys(fault.state), 1)}
    pictures |= {f"step{n}.svg": str(each) for n, each in enumerate(fault.reactions, 1)}
    return [shlex.join([*start, subject, "-o", file]) for file, subject in pictures.items()]
