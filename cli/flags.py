"""Rewrites the parameters that a message of the API names as the flags of the command line."""

from dataclasses import fields

import click

from pepperdb.chemistry.model import Model
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import as_flags

# A message may point to a flag of another command, as when a simulation advises `k_fast`.
_ELSEWHERE = ("model", "release_cutoff", "method", "time", "journal", "wait", "keep", "sequences")


def with_flags(message: str) -> str:
    """Turn `k_slow` into --k-slow, `k_fast=10` into --k-fast 10, and `rates=False` into --no-rates.

    Other text in backticks, such as a line of the user's file, stays as it is.
    """
    return as_flags(message, _known_flags()) if "`" in message else message


def _known_flags() -> dict[str, str]:
    names = [field.name for options in (Model, Limits, Execution) for field in fields(options)]
    flags = {name: "--" + name.replace("_", "-") for name in (*names, *_ELSEWHERE)}
    if context := click.get_current_context(silent=True):
        command = context.command
        if isinstance(command, click.Group) and context.invoked_subcommand:
            command = command.get_command(context, context.invoked_subcommand) or command
        for option in command.params:
            flag = max(option.opts, key=len)
            if flag.startswith("--"):
                flags[flag[2:].replace("-", "_")] = flags[str(option.name)] = flag
    return flags
