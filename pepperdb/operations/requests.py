"""Turns what a user gives `enumerate`, `add` or `resume` into all that the project should hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Limits
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError
from pepperdb.formats.readers.source import InputText

SEESAW_CONC = 1e-7

# A whole model, or just some of its options.
ModelChoice = Model | Mapping[str, Any] | None


@dataclass(frozen=True)
class Files:
    """The texts that one run reads, and the settings that bear on how they are read."""

    sources: Sequence[InputText] = ()
    seesaw_conc: float = SEESAW_CONC
    sequences: InputText | None = None

    def read(self, model: Model, known: System | None = None) -> System:
        """Return what the texts declare. They may use what is `known` without declaring it."""
        from pepperdb.formats.readers.reading import read_system

        return read_system(
            self.sources,
            known or System(),
            seesaw_conc=self.seesaw_conc,
            model=model,
            sequences=self.sequences,
        )

    def over(self, earlier: "Files") -> "Files":
        """Return these files, with the settings of earlier ones wherever these have none."""
        one_x = earlier.seesaw_conc if self.seesaw_conc == SEESAW_CONC else self.seesaw_conc
        return Files(self.sources, one_x, self.sequences or earlier.sequences)

    def flags(self) -> list[str]:
        """Return the flags by which the log records the settings."""
        flags = [] if self.seesaw_conc == SEESAW_CONC else ["--seesaw-conc", str(self.seesaw_conc)]
        return flags + (["--sequences", _storable(self.sequences.name)] if self.sequences else [])

    def texts(self) -> list[tuple[str, str]]:
        """Return the name and text of each file for the log, with that of the sequences last."""
        files = [*self.sources, *([self.sequences] if self.sequences else [])]
        return [(_storable(each.name), _storable(each.text)) for each in files]


def fresh(name: str, files: Files, model: ModelChoice, limits: Limits) -> Request:
    """Return the request of a plain `enumerate`, which takes nothing from the project as it was."""
    chosen = model if isinstance(model, Model) else Model(**model or {})
    request = Request("enumerate", name, chosen, files.read(chosen), limits, files.texts())
    return _completed(replace(request, flags=limits.flags() + files.flags()))


def kept(
    before: Request, declared: System, files: Files, model: ModelChoice, limits: Limits
) -> Request:
    """Return the request of `enumerate --keep`. `declared` is what the files said the last time."""
    chosen = model if isinstance(model, Model) else before.model.replace(**model or {})
    request = fresh(before.name, files, chosen, limits.over(before.limits))
    system = _with_added(request.system, added_part(before.system, declared))
    return replace(request, system=system, flags=[*request.flags, "--keep"])


def continued(before: Request, files: Files, limits: Limits, *, guide_done: bool) -> Request:
    """Return the request of `add` or, with no files, of `resume`.

    `guide_done` tells that the project is guided, and has all that its time and tolerance need.
    """
    model, system, remembered = before.model, before.system, before.limits
    adding = bool(files.sources or files.sequences)
    if adding:
        system = system.plus(files.read(model, system))
    further = guide_done and not adding and limits.duration is None and limits.tolerance is None
    if remembered.duration and (further or limits.duration == 0):
        # The whole network may have no end, so it gets the usual size limit unless one was given.
        remembered = replace(remembered, duration=None, tolerance=None)
    request = Request(
        "add" if adding else "resume",
        before.name,
        model,
        system,
        limits.over(remembered),
        files.texts(),
        limits.flags() + files.flags(),
    )
    return _completed(request)


def added_part(system: System, declared: System) -> System:
    """Return what a project holds beyond what its files declared, which is what `add` brought."""
    species = set(declared.species)
    strands, reactions = set(declared.strands), set(declared.reactions)
    return System(
        system.domains,
        tuple(each for each in system.strands if each not in strands),
        tuple(each for each in system.species if each not in species),
        tuple(each for each in system.reactions if each not in reactions),
        max(system.passed_over - declared.passed_over, 0),
    )


def _with_added(system: System, added: System) -> System:
    """Put added complexes into a system that was read anew. The system's own domains come first."""
    texts = [each.kernel for each in added.species] + [" ".join(s.domains) for s in added.strands]
    texts += [kernel for each in added.reactions for kernel in each.reactants]
    lacking = {name for text in texts for name in domains_of(text)} - system.lengths().keys()
    domains = tuple(domain for domain in added.domains if domain.name in lacking)
    try:
        return system.plus(replace(added, domains=domains))
    except InputError as error:
        raise InputError(
            f"The input contradicts what was added to the project, which `keep` keeps. {error}"
        ) from error


def _completed(request: Request) -> Request:
    """Apply what a duration implies, and refuse what makes no sense without one."""
    limits, model = request.limits, request.model
    if limits.tolerance is not None and not limits.duration:
        raise InputError("`tolerance` is for a guided run: give `duration` too.")
    if limits.duration and model.split == "default":
        model = model.replace(k_fast="auto")
    return replace(request, model=model, auto_k_fast=model.split == "auto")


def _storable(text: str) -> str:
    # A file's name may hold bytes that are not text, which SQLite refuses.
    return text.encode(errors="replace").decode()
