"""Seesaw circuits (Qian and Winfree, 2011), compiled to domains and complexes."""

import math
import re
from collections.abc import Callable, Sequence

from pepperdb.chemistry.kernel import NAME, domains_of
from pepperdb.errors import InputError, did_you_mean
from pepperdb.formats.readers.declarations import Amount, Declarations, DomainLine, KernelLine
from pepperdb.formats.readers.lines import Line, Mistakes, quoted
from pepperdb.formats.readers.seesaw import molecules as species
from pepperdb.formats.readers.seesaw.mathematica import calculate, split_statements, substituted
from pepperdb.formats.readers.seesaw.molecules import Molecule
from pepperdb.formats.readers.source import InputText

_FUEL = "f"
_USUAL_ONE_X = 1e-7
_NODE = "([A-Za-z0-9]+)"
_NODES = r"\{([A-Za-z0-9]+(?:,[A-Za-z0-9]+)*|)\}"
_WIRE = rf"w\[{_NODE},{_NODE}\]"
_GATE = rf"\[{_NODE},{_NODE},{_NODES},{_NODES}\]"
# The pattern of each statement after its keyword, without blanks, and an example.
_FORMS = {
    "input": (rf"\(({NAME})\)=(.+)", "INPUT(x) = w[1,2]"),
    "output": (rf"\(({NAME})\)=(.+)", "OUTPUT(y) = Fluor[6]"),
    "seesaw": (rf"\[{_NODE},{_NODES},{_NODES}\]", "seesaw[5, {2}, {6,7}]"),
    "conc": (r"\[(.+\]),([^][]+)\]", "conc[w[5,7], 2*c]"),
    "reporter": (rf"\[{_NODE},{_NODE}\]", "reporter[6, 5]"),
    "seesawor": (_GATE, "seesawOR[2, 5, {1,3}, {6}]"),
    "seesawand": (_GATE, "seesawAND[2, 5, {1,3}, {6}]"),
    "inputfanout": (rf"\[{_NODE},{_NODE},{_NODES}\]", "inputfanout[2, 1, {3,4}]"),
}


def read_seesaw(
    sources: Sequence[InputText], found: Declarations, mistakes: Mistakes, one_x: float
) -> None:
    """Add the species of one circuit to `found`. `one_x` is the standard concentration."""
    if not (isinstance(one_x, int | float) and 0 < one_x < 1e100):
        raise InputError(f"`seesaw_conc` is a concentration above 0, in molar, not {one_x!r}.")
    circuit = _Circuit()
    for source in sources:
        with mistakes:
            for line in split_statements(source):
                with mistakes:
                    circuit.read(line)
    if own := circuit.one_x:
        if one_x not in (own[0], _USUAL_ONE_X):
            mistakes.warn(
                own[1], f"The circuit sets c to {own[0]:g} M, so `seesaw_conc` is not used."
            )
        one_x = own[0]
    lengths: dict[str, int] = {}
    for molecule, line in circuit.molecules.items():
        tokens = molecule.kernel.split()
        for domain in domains_of(" ".join(tokens)):
            if domain not in lengths:
                lengths[domain] = 10 if domain.endswith("a") else 5
                found.domains.append(DomainLine(line, domain, lengths[domain]))
        times, _ = circuit.stated.get(molecule) or circuit.implied.get(molecule) or (None, line)
        if times is not None:
            amount = Amount(float(f"{times * one_x:.12g}"))
        else:
            amount = Amount(None if molecule in circuit.inputs else 0.0)
        name, line = circuit.names.get(molecule, (molecule.name, line))
        found.complexes.append(KernelLine(line, 0, name, tokens, amount))


# Each species' pattern, and what builds it from its first two nodes. The gate's node comes twice.
_SPECIES: list[tuple[str, Callable[..., Molecule]]] = [
    (_WIRE, species.wire),
    (rf"g\[{_NODE},w\[\1,{_NODE}\]\]", species.loaded),
    (rf"g\[{_WIRE},\2\]", species.spent),
    (rf"th\[{_WIRE},\2\]", species.threshold),
    (rf"fluor\[{_NODE}\]", species.fluorophore),
]


class _Circuit:
    """Amounts are multiples of 1x. One that `conc` states overrides one that a macro implies."""

    def __init__(self) -> None:
        self.molecules: dict[Molecule, Line] = {}
        self.names: dict[Molecule, tuple[str, Line]] = {}
        self.inputs: set[Molecule] = set()
        self.stated: dict[Molecule, tuple[float, Line]] = {}
        self.implied: dict[Molecule, tuple[float, Line]] = {}
        self.variables: dict[str, str] = {}
        self.one_x: tuple[float, Line] | None = None

    def read(self, line: Line) -> None:
        if match := re.fullmatch(r"\s*([A-Za-z][A-Za-z0-9]*)\s*:?=(.*)", line.text):
            return self._assign(line, match[1], match[2])
        word = re.split(r"[\s\[(]", line.text.lstrip(), maxsplit=1)[0]
        keyword = word.lower()
        if keyword not in _FORMS:
            choices = [re.split(r"[\[(]", example)[0] for _, example in _FORMS.values()]
            hint = did_you_mean(word[:40], choices) or f" Expected one of {', '.join(choices)}."
            raise line.mistake(f"Unknown seesaw statement {quoted(word)}.{hint}", word)
        pattern, example = _FORMS[keyword]
        # Only blanks beside punctuation go, so that a forgotten comma cannot join two nodes.
        text = re.sub(r" ?([^\w. ]) ?", r"\1", " ".join(line.text.split()))
        match = re.fullmatch(pattern, text[len(word) :])
        if not match:
            raise line.mistake(f"Expected a statement such as '{example}'.", word)
        first, second, *rest = match.groups()
        if keyword in ("input", "output"):
            self._name(line, first, self._species(line, second), keyword == "input")
        elif keyword == "conc":
            self._set(self.stated, self._species(line, first), self._times(line, second), line)
        elif keyword == "reporter":
            self._reporter(line, first, second)
        elif keyword == "seesaw":
            self._node(line, first, _nodes(line, second), _nodes(line, rest[0]))
        elif keyword == "inputfanout":
            self._amplifier(line, first, second, _nodes(line, rest[0]), 0.22)
        else:
            inputs = _nodes(line, rest[0])
            if not inputs:
                raise line.mistake("A logic gate needs at least one input.", "{")
            self._node(line, first, inputs, [second], thresholds=False)
            self._set(self.implied, species.loaded(first, second), len(inputs), line)
            threshold = 0.66 if keyword == "seesawor" else 1.1 * (len(inputs) - 0.8)
            self._amplifier(line, second, first, _nodes(line, rest[1]), threshold)

    def _assign(self, line: Line, name: str, formula: str) -> None:
        if name != "c":
            self.variables[name] = substituted(line, formula, self.variables)
            return
        molar = calculate(line, formula, self.variables, math.nan)
        if not 0 < molar < 0.01:
            raise line.mistake("c is in molar, above 0 and below 0.01, as in 'c = 100*10^-9'.")
        if self.one_x and self.one_x[0] != molar:
            raise line.mistake(f"c is {molar:g} here, but {self.one_x[0]:g} at {self.one_x[1]}.")
        self.one_x = (molar, line)

    def _times(self, line: Line, formula: str) -> float:
        """Return an amount as a multiple of c. Once c is set, it may also be in molar."""
        if self.one_x:
            times = calculate(line, formula, self.variables, self.one_x[0]) / self.one_x[0]
        else:
            times, double = (calculate(line, formula, self.variables, c) for c in (1.0, 2.0))
            if not math.isclose(double, 2 * times):
                raise line.mistake(
                    f"Expected a multiple of c, as in '2*c', not {quoted(formula)}.", formula
                )
        if not 0 <= times < 1e100:
            raise line.mistake(f"The concentration {times:g}*c is negative or out of range.")
        return float(f"{times:.12g}")

    def _add(self, line: Line, *molecules: Molecule) -> None:
        for molecule in molecules:
            self.molecules.setdefault(molecule, line)

    def _species(self, line: Line, text: str) -> Molecule:
        for pattern, build in _SPECIES:
            if match := re.fullmatch(pattern, text, re.IGNORECASE):
                molecule = build(*match.groups())
                self._add(line, molecule)
                return molecule
        raise line.mistake(
            f"Unknown species {quoted(text)}: expected w[i,o], g[n,w[n,o]], g[w[i,n],n], "
            "th[w[i,n],n] or Fluor[n].",
            text,
        )

    def _name(self, line: Line, name: str, molecule: Molecule, initial: bool) -> None:
        if initial:
            self.inputs.add(molecule)
        if not name.isdigit():
            first, where = self.names.setdefault(molecule, (name, line))
            if first != name:
                raise line.mistake(f"{molecule.name} is already named {first} at {where}.", name)

    def _set(
        self,
        table: dict[Molecule, tuple[float, Line]],
        molecule: Molecule,
        times: float,
        at: Line,
    ) -> None:
        self._add(at, molecule)
        first, where = table.setdefault(molecule, (times, at))
        if first != times:
            raise at.mistake(f"{molecule.name} is at {times:g}*c here, but {first:g}*c at {where}.")

    def _node(
        self, line: Line, node: str, inputs: list[str], outputs: list[str], thresholds: bool = True
    ) -> None:
        for source in inputs:
            self._add(line, species.wire(source, node), species.spent(source, node))
            if thresholds:
                self._add(line, species.threshold(source, node), *species.wastes(source, node))
        for target in outputs:
            self._add(line, species.wire(node, target), species.loaded(node, target))

    def _amplifier(
        self, line: Line, node: str, source: str, outputs: list[str], threshold: float
    ) -> None:
        self._node(line, node, [source], [*outputs, _FUEL])
        self._set(self.implied, species.threshold(source, node), threshold, line)
        self._set(self.implied, species.wire(node, _FUEL), 2 * len(outputs), line)
        for target in outputs:
            self._set(self.implied, species.loaded(node, target), 1, line)

    def _reporter(self, line: Line, node: str, source: str) -> None:
        quenched = species.quenched(source, node)
        if quenched not in self.molecules and species.reporter(node) in self.molecules:
            quenched = quenched._replace(name=f"Q{source}_{node}")
        self._add(line, species.wire(source, node), species.fluorophore(node), quenched)
        self._set(self.implied, species.reporter(node), 1.5, line)


def _nodes(line: Line, text: str) -> list[str]:
    nodes = text.split(",") if text else []
    if len(set(nodes)) < len(nodes):
        raise line.mistake(f"A node comes twice in {quoted('{' + text + '}')}.", "{")
    return nodes
