"""The flags that choose a model."""

from __future__ import annotations

import re
from dataclasses import fields
from typing import Any

import click

from pepperdb.chemistry.conditions import CONDITIONS
from pepperdb.chemistry.model import MODEL_NAMES, RATE_NAMES, Model, rates_named
from pepperdb.units import NUMBER, molar_power, shifted

from .options import Decorator, gathering, number_option, stacked
from .output import notice


def _model(**options: Any) -> dict[str, Any]:
    """Return just the options that were typed, since with --keep they amend a project's own."""
    given = {key: value for key, value in options.items() if value is not (key == "max_helix")}
    if click.get_current_context().params.get("keep"):
        return given
    model = Model(**given)
    cutoff = any(key.startswith("release_cutoff") for key in given)
    # Under rates that know only lengths, Model has refused all conditions but the defaults.
    ignored = () if rates_named(model.rates).thermodynamic else CONDITIONS
    for idle, text in (
        *((key in given, f"--{key} needs --rates thermo") for key in ignored),
        (model.max_helix and "max_helix" in given, "--no-max-helix needs --model badelt2020"),
        ("dg_bp" in given and model.rates != "badelt2020", "--dG-bp needs --rates badelt2020"),
        (cutoff and model.k_slow > 0, "release cutoffs need --k-slow 0"),
    ):
        if idle:
            notice(f"Note: {text} to have any effect.")
    return given


def _split(text: str) -> float | str:
    try:
        return "auto" if text == "auto" else float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is neither a rate in /s nor 'auto'.") from None


def _salt(text: str) -> float:
    """Read a concentration, which is molar unless it names its unit."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*(\S*)\s*", text)
    if match is None or (power := molar_power(match[2] or "M")) is None:
        raise click.BadParameter(f"{text!r} is not a concentration such as 0.05 or 50mM.")
    return shifted(match[1], power)


model_options: Decorator = stacked(
    click.option(
        "--model",
        "name",
        type=click.Choice(MODEL_NAMES),
        envvar="PEPPERDB_MODEL",
        help="Moves and rates.  [default: grun2015, or $PEPPERDB_MODEL]",
    ),
    click.option(
        "--rates",
        type=click.Choice(RATE_NAMES),
        help="Other rate formulas. thermo takes sequence, temperature and salt into account.",
    ),
    number_option("--temperature", float, "CELSIUS", "For --rates thermo.  [default: 25]"),
    click.option("--sodium", type=_salt, metavar="MOLAR", help="The same.  [default: 0.05]"),
    click.option("--magnesium", type=_salt, metavar="MOLAR", help="The same.  [default: 0.0125]"),
    click.option(
        "--leaks", is_flag=True, help="With --rates thermo, add toehold-free displacement."
    ),
    number_option(
        "--release-cutoff", int, "NT", "The longest helix that opens; 0 is any.  [8 or 9]"
    ),
    number_option("--release-cutoff-1-1", int, "NT", "The same, where the complex stays whole."),
    number_option("--release-cutoff-1-2", int, "NT", "The same, where it splits."),
    number_option("--k-slow", float, "RATE", "Drop unimolecular reactions below this, in /s."),
    click.option(
        "--k-fast",
        type=_split,
        metavar="RATE|auto",
        help="Count unimolecular reactions below this as slow. auto goes by the concentrations.",
    ),
    number_option("--dG-bp", float, "KCAL", "The energy of a base pair.  [default: -1.7]", "dg_bp"),
    click.option(
        "--max-helix/--no-max-helix",
        default=True,
        help="In badelt2020, a step covers all adjoining domains, or only one.",
    ),
    click.option("--reject-remote", is_flag=True, help="Drop remote branch migration."),
    click.option("--ignore-branch-3way", is_flag=True, help="Drop 3-way branch migration."),
    click.option("--ignore-branch-4way", is_flag=True, help="Drop 4-way branch migration."),
    gathering("model", _model, ["release_cutoff", *(field.name for field in fields(Model))]),
)
