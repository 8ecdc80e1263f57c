"""What passes between the writer and a worker: meetings one way, and a parcel back.

A parcel holds the finished rows of a step that a worker made with no library. The worker numbers
complexes from 1, starting with the members of the resting sets that it was sent. Both directions
use flat lists, which are quick to pickle.
"""

import pickle

from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.steps import Step
from pepperdb.network.graph import Node
from pepperdb.store import fact_rows
from pepperdb.store.draft import Draft


def pack_meetings(explorer: Explorer, meetings: list[Meeting]) -> tuple[bytes, list[Node]]:
    """Describe meetings for a worker. Also return the complexes that it will number from 1."""
    named = [meeting.one for meeting in meetings] + [m.other for m in meetings if m.other]
    sent: list[Node] = []
    sizes: list[int] = []
    numbers: dict[int, int] = {0: 0}
    for group in explorer.groups(list(dict.fromkeys(named))):
        sizes.append(len(group.members))
        for member in group.members:
            sent.append(member)
            if member.id == group.id:
                numbers[group.id] = len(sent)
    members = [node.kernel for node in sent], [node.share for node in sent]
    ones = [numbers[meeting.one] for meeting in meetings]
    others = [numbers[meeting.other] for meeting in meetings]
    leaks = [meeting.leaks for meeting in meetings]
    return pickle.dumps((members, list(numbers.values())[1:], sizes, ones, others, leaks)), sent


def unpack_meetings(explorer: Explorer, payload: bytes) -> list[Meeting]:
    """Give a worker's new explorer the resting sets that it was sent, and return their meetings."""
    sccs: list[int]
    sizes: list[int]
    (kernels, shares), sccs, sizes, ones, others, leaks = pickle.loads(payload)
    done = 0
    for index, scc in enumerate(sccs):
        members = [Node(at + 1, kernels[at]) for at in range(done, done + sizes[index])]
        for member in members:
            member.rest(scc, shares[member.id - 1])
            member.admitted = True
        explorer.cache.hold(members)
        explorer.hold_group(members)
        done += len(members)
    explorer.facts.last_complex = done
    return [Meeting(ones[at], others[at], leaks[at]) for at in range(len(ones))]


def pack_parcel(draft: Draft, step: Step) -> bytes:
    """Describe the facts that a worker has found, and the step that it made of them."""
    states = fact_rows.states(draft.expansions, draft.sccs)
    facts = draft.complex_rows, fact_rows.reactions(draft.edges), states.tables
    members = [node for group in step.groups for node in group.members]
    groups = (
        [group.id for group in step.groups],
        [len(group.members) for group in step.groups],
        [group.domains for group in step.groups],
        [node.id for node in members],
        [node.share for node in members],
    )
    # From protocol 5 on, a bytearray is pickled as quickly as bytes are.
    return pickle.dumps((facts, step.complexes, step.reactions, groups, step.condensed), 5)
