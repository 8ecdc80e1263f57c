"""A resting set in memory, and which members of two such sets can react.

Members are matched by name: `x` meets `x*`. Given reactions and leaks use the same matching, with
made-up names that no real domain can have.
"""

from collections.abc import Callable
from typing import Final

from pepperdb.chemistry.kernel import complement, strand_count
from pepperdb.chemistry.reactor import GIVEN_MARK, Reactor
from pepperdb.network.graph import Node

# A complex that can invade at `x` has the name `!x`, and one that can be invaded there has `!x*`.
LEAK_MARK: Final = "!"

Members = dict[str, list[Node]]


class RestingSetNodes:
    """The members of a resting set, sorted by kernel string. What they expose is found on demand.

    `domains` are the keys of `exposing`, if a worker has sent them.
    """

    def __init__(
        self, members: list[Node], reactor: Reactor, domains: list[str] | None = None
    ) -> None:
        self.id = members[0].scc
        self.size = strand_count(members[0].kernel)
        self.members = members
        self._reactor = reactor
        self._domains = domains
        self._exposing: Members | None = None
        self._leaking: Members | None = None

    @property
    def exposing(self) -> Members:
        """The members that can join another complex at each domain."""
        if self._exposing is None:
            self._exposing = self._by_name(self._reactor.exposed)
        return self._exposing

    @property
    def leaking(self) -> Members:
        """The members that can invade, or be invaded, at each domain."""
        if self._leaking is None:
            self._leaking = self._by_name(self._leak_names)
        return self._leaking

    @property
    def domains(self) -> list[str]:
        """The domains at which some member can join another complex."""
        if self._domains is None:
            alone = len(self.members) == 1
            kernel = self.members[0].kernel
            self._domains = self._reactor.exposed(kernel) if alone else list(self.exposing)
        return self._domains

    def size_at(self, domain: str) -> int:
        """Return the size that counts against the limit. No limit defers a given reaction."""
        return 0 if domain.startswith(GIVEN_MARK) else self.size

    def _by_name(self, names_of: Callable[[str], list[str]]) -> Members:
        members: Members = {}
        for member in self.members:
            for name in names_of(member.kernel):
                members.setdefault(name, []).append(member)
        return members

    def _leak_names(self, kernel: str) -> list[str]:
        targets, invaders = self._reactor.leak_sites(kernel)
        return [LEAK_MARK + name for name in invaders] + [f"{LEAK_MARK}{n}*" for n in targets]


def add_pairs(
    ones: Members, others: Members, pairs: list[list[Node]], poll: Callable[[int], None]
) -> None:
    """List the pairs of members whose names match, once each. `poll` is told how many there are."""
    partners: dict[Node, list[list[Node]]] = {}
    for name, members in ones.items():
        matching = others.get(complement(name))
        if matching is not None:
            for member in members:
                partners.setdefault(member, []).append(matching)
    first = polled = len(pairs)
    for member, lists in partners.items():
        for partner in {node: None for nodes in lists for node in nodes}:
            if ones is not others or member.kernel <= partner.kernel:
                pairs.append(sorted_pair(member, partner))
        if len(pairs) - polled > 1000:
            polled = len(pairs)
            poll(polled - first)


def sorted_pair(one: Node, other: Node) -> list[Node]:
    """Return two reactants in the order in which they are stored."""
    return [one, other] if one.kernel <= other.kernel else [other, one]
