"""The flags that choose a model."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import click

from pepperdb.chemistry.model import MODEL_NAMES, Model

from .options import Decorator, gathering, number_option, stacked
from .output import notice


def _model(**given: Any) -> Model:
    model = Model(**given)
    cutoff = any(key.startswith("release_cutoff") for key in given)
    for idle, text in (
        (model.max_helix and not given["max_helix"], "--no-max-helix needs --model badelt2020"),
        ("dg_bp" in given and model.rates == "grun2015", "--dG-bp needs --rates badelt2020"),
        (cutoff and model.k_slow > 0, "release cutoffs need --k-slow 0"),
    ):
        if idle:
            notice(f"Note: {text} to have any effect.")
    return model


model_options: Decorator = stacked(
    click.option(
        "--model",
        "name",
        type=click.Choice(MODEL_NAMES),
        envvar="PEPPERDB_MODEL",
        help="Moves and rates.  [default: grun2015, or $PEPPERDB_MODEL]",
    ),
    click.option("--rates", type=click.Choice(MODEL_NAMES), help="Another model's rate formulas."),
    number_option(
        "--release-cutoff", int, "NT", "The longest helix that opens; 0 is any.  [8 or 9]"
    ),
    number_option("--release-cutoff-1-1", int, "NT", "The same, where the complex stays whole."),
    number_option("--release-cutoff-1-2", int, "NT", "The same, where it splits."),
    number_option("--k-slow", float, "RATE", "Drop unimolecular reactions below this, in /s."),
    number_option("--k-fast", float, "RATE", "Count unimolecular reactions below this as slow."),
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
