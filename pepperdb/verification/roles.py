"""Which resting sets are signals, and which are fuels."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from pepperdb.chemistry.kernel import domains_of, strand_count
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, PepperdbWarning, did_you_mean, listed
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex
from pepperdb.verification.problem import Equation

# No domain has this name.
_ANY = "?"
# With fewer, what is left without the history domain is a bare toehold, which any signal may have.
_MIN_DOMAINS = 3


class Roles:
    """The `signals` with their formal species, and the `fuels`, by the names of resting sets."""

    def __init__(self, network: Network, formal: Sequence[str], complete: bool) -> None:
        self.network = network
        self.formal = formal
        self.complete = complete
        self.system = network.system()
        self.kernels = {species.name: species.kernel for species in self.system.species}
        self.alphabet = Alphabet(self.system.lengths() | {_ANY: 1})
        self.members = {s.name: [m.complex for m in s.members] for s in network.resting_sets()}
        self.set_of = {one.kernel: name for name, some in self.members.items() for one in some}
        self.initial = {one.kernel: one for one in network.complexes(kind="initial")}
        self.signals: dict[str, str] = {}
        self.fuels: set[str] = set()

    def assign(
        self, signals: Mapping[str, str], fuels: Collection[str], reactions: Sequence[Equation]
    ) -> None:
        """Take the roles that are given, and unless both kinds are, find the rest."""
        for text in fuels:
            self.fuels.update(name for fate in self._fates(text) for name in fate)
        for text, formal in signals.items():
            if formal not in self.formal:
                hint = did_you_mean(formal, self.formal) or f" It has {listed(self.formal)}."
                raise InputError(f"The formal CRN has no species {formal!r}.{hint}")
            self._add_signal(text, formal)
        if not (signals and fuels):
            self._find_signals(set(self.formal) - set(signals.values()), reactions)
        if not fuels:
            fates = [fate for one in self.initial.values() for fate in self._fates(one.name)]
            self.fuels = {name for fate in fates for name in fate} - self.signals.keys()
        lacking = [name for name in self.formal if name not in self.signals.values()]
        if lacking and self.complete:
            message = (
                f"No complex is a signal for {listed(lacking)}. "
                f"Name one with `signals`, as COMPLEX={lacking[0]}."
            )
            if not self.signals:
                raise InputError(message)
            _warn(message)

    def warn_of_lookalikes(self, wastes: Iterable[str]) -> None:
        """Warn of the wastes that may be signals with another history."""
        pairs = {waste: signal for waste, signal, _ in self._lookalikes(wastes, self.signals)}
        for waste, signal in pairs.items():
            formal = self.signals[signal]
            _warn(
                f"{waste} counts as waste, but differs from the signal {signal} in one domain. "
                f"If it is a signal too, name both with `signals`, as {signal}={formal} and "
                f"{waste}={formal}."
            )

    def _fates(self, text: str) -> list[tuple[str, ...]]:
        """Return the resting sets that a complex stands for. There are none if it is absent."""
        kernel = self.kernels.get(text)
        if kernel in self.set_of:
            return [(self.set_of[kernel],)]
        try:
            return [fate.resting_sets for fate in self.network.fates(text)]
        except InputError:
            if kernel is None:
                raise
        if self.complete:
            _warn(
                f"{text} is named in the input, but never turns up, so it has no role. "
                "To put it in the tube, give it a concentration above 0."
            )
        return []

    def _add_signal(self, text: str, formal: str) -> None:
        fates = self._fates(text)
        if not fates:
            return
        if len(fates) > 1 or len(fates[0]) > 1:
            ends = " or ".join(" + ".join(fate) for fate in fates[:4])
            raise InputError(f"{text} cannot be a signal: it is transient, and turns into {ends}.")
        [[name]] = fates
        subject = name if name == text else f"{text} belongs to the resting set {name}, which"
        if name in self.fuels:
            raise InputError(f"{subject} cannot be both a fuel and a signal for {formal}.")
        if (other := self.signals.setdefault(name, formal)) != formal:
            raise InputError(f"{subject} cannot be a signal for both {other} and {formal}.")

    def _find_signals(self, wanted: set[str], reactions: Sequence[Equation]) -> None:
        """Find the complexes that are named as these formal species, and their variants."""
        given = self.fuels | self.signals.keys()
        for name, kernel in self.kernels.items():
            # Nuskell calls the variants of A by the names A_1_, A_2_ and so on.
            formal = name if name in self.formal else re.sub(r"_[0-9]+_$", "", name)
            if formal in wanted and self.set_of.get(kernel) not in given:
                self._add_signal(name, formal)
        named = [name for name in self.signals if name not in given]
        others = [name for name in self.members if name not in given and name not in self.signals]
        uses = Counter(domain for kernel in self.initial for domain in domains_of(kernel))
        partners: dict[str, set[tuple[str, ...]]] = {}
        for reactants, _ in reactions:
            for at, name in enumerate(reactants):
                partners.setdefault(name, set()).add(reactants[:at] + reactants[at + 1 :])
        meanings: dict[str, set[str]] = {}
        for name, signal, (complex, at) in self._lookalikes(others, named):
            members = self.members[name]
            # A domain that nothing else has, or could bind, only holds a place for a history.
            placeholder = complex.initial and uses[complex.kernel.split()[at].rstrip("*")] == 1
            if placeholder:
                variant = not any(member.constant for member in members)
            else:
                leading = at == 0 and strand_count(complex.kernel) == 1
                acts_alike = self.complete and partners.get(name) == partners.get(signal)
                variant = leading and acts_alike and not any(member.initial for member in members)
            if variant:
                meanings.setdefault(name, set()).add(self.signals[signal])
        self.signals |= {name: min(found) for name, found in meanings.items() if len(found) == 1}

    def _lookalikes(
        self, names: Iterable[str], signals: Iterable[str]
    ) -> Iterator[tuple[str, str, tuple[Complex, int]]]:
        """Yield each set that differs from a signal in one unpaired domain, and where it does."""
        patterns: dict[str, list[tuple[str, tuple[Complex, int]]]] = {}
        for signal in signals:
            for member in self.members[signal]:
                for at, pattern in self._patterns(member.kernel):
                    patterns.setdefault(pattern, []).append((signal, (member, at)))
        sizes = {pattern.count(" ") for pattern in patterns}
        for name in names:
            for member in self.members[name]:
                if member.kernel.count(" ") in sizes:
                    for _, pattern in self._patterns(member.kernel):
                        yield from ((name, *match) for match in patterns.get(pattern, ()))

    def _patterns(self, kernel: str) -> Iterator[tuple[int, str]]:
        """Yield a complex with each of its unpaired domains blanked in turn."""
        tokens = kernel.split()
        if len(domains_of(kernel)) >= _MIN_DOMAINS:
            for at, token in enumerate(tokens):
                if token[-1] not in "()+":
                    blanked = " ".join([*tokens[:at], _ANY, *tokens[at + 1 :]])
                    yield at, self.alphabet.canonical(blanked)


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=6)
