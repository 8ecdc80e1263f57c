"""CRN bisimulation straight from its definition, sharing no code with `pepperdb.verification`.

A reaction is a pair of sequences of names, and `meanings` maps each species to formal species.
"""

from collections import Counter
from itertools import combinations_with_replacement, product

# A path is followed only while it holds at most this many of each species that means nothing.
PILE = 4


def meant(state, meanings):
    return sorted(formal for name in state for formal in meanings[name])


def read(reaction, meanings):
    return [meant(side, meanings) for side in reaction]


def is_atomic(formal_species, meanings):
    return all([name] in map(list, meanings.values()) for name in formal_species)


def is_delimiting(formal, reactions, meanings):
    allowed = [[sorted(side) for side in each] for each in formal]
    readings = (read(reaction, meanings) for reaction in reactions)
    return all(left == right or [left, right] in allowed for left, right in readings)


def take(state, names):
    """Return a state less some molecules, or None if it lacks them."""
    rest = list(state)
    for name in names:
        if name not in rest:
            return None
        rest.remove(name)
    return rest


def stuck_among(starts, wanted, reactions, meanings):
    """Yield the states from which no trivial reactions lead to one that means `wanted`."""
    wanted = [sorted(side) for side in wanted]
    readings = [read(reaction, meanings) for reaction in reactions]
    goals = [r[0] for r, reading in zip(reactions, readings, strict=True) if reading == wanted]
    trivial = [r for r, (left, right) in zip(reactions, readings, strict=True) if left == right]
    good = set()
    for start in starts:
        states = [tuple(sorted(start))]
        came_from = {states[0]: None}
        for state in states:
            if state in good or any(take(state, used) is not None for used in goals):
                while state is not None:
                    good.add(state)
                    state = came_from[state]
                break
            for used, made in trivial:
                if (not used or used[0] in state) and (rest := take(state, used)) is not None:
                    after = tuple(sorted([*rest, *made]))
                    small = all(meanings[x] or after.count(x) <= PILE for x in made)
                    if small and after not in came_from:
                        came_from[after] = state
                        states.append(after)
        else:
            yield start


def minimal_states(needed, meanings):
    def enough(state):
        return take(meant(state, meanings), needed) is not None

    useful = [name for name in meanings if set(needed) & set(meanings[name])]
    for size in range(len(needed) + 1):
        for state in filter(enough, combinations_with_replacement(useful, size)):
            if not any(enough(take(state, [name])) for name in state):
                yield state


def is_permissive(formal, reactions, meanings):
    return not any(
        True
        for wanted in formal
        for _ in stuck_among(minimal_states(wanted[0], meanings), wanted, reactions, meanings)
    )


def is_correct(formal_species, formal, reactions, meanings):
    return (
        is_atomic(formal_species, meanings)
        and is_delimiting(formal, reactions, meanings)
        and is_permissive(formal, reactions, meanings)
    )


def delimiting_interpretations(formal_species, formal, reactions, signals, most):
    """Try every meaning of up to `most` formal species on every species that is no signal."""
    others = sorted({name for r in reactions for side in r for name in side} - set(signals))
    choices = [c for n in range(most + 1) for c in combinations_with_replacement(formal_species, n)]
    for chosen in product(choices, repeat=len(others)):
        meanings = {x: (f,) for x, f in signals.items()} | dict(zip(others, chosen, strict=True))
        if is_delimiting(formal, reactions, meanings):
            yield meanings


def without(names, reactions):
    return [[[name for name in side if name not in names] for side in r] for r in reactions]


def confirm(project, result):
    """Check the evidence for a verdict against the project's own condensed reactions."""
    whole = [(each.reactants, each.products) for each in project.condensed_reactions()]
    reactions = without({*result.fuels, *result.wastes}, whole)
    fault = result.counterexample
    meanings = fault.meanings if fault else result.interpretation
    assert all(meanings.get(name, (f,)) == (f,) for name, f in result.signals.items())
    if result.verdict == "correct":
        assert all(meanings[name] == () for name in result.wastes)
        # The wastes stay in, so this also confirms that they could be left out.
        assert is_delimiting(result.formal, without(result.fuels, whole), meanings)
        assert is_correct(set(result.signals.values()), result.formal, reactions, meanings)
        return
    assert all(tuple(each) in whole for each in fault.reactions)
    shown = without({*result.fuels, *result.wastes}, fault.reactions)
    if fault.condition == "delimiting":
        assert is_delimiting(result.formal, shown[:-1], meanings)
        if meanings.keys() >= {*shown[-1][0], *shown[-1][1]}:
            assert not is_delimiting(result.formal, shown[-1:], meanings)
    else:
        confirm_stuck(result.formal, reactions, result.signals, fault, shown)


def confirm_stuck(formal, reactions, signals, fault, way):
    assert is_delimiting(formal, reactions, fault.meanings)
    assert Counter(fault.formal.reactants) <= Counter(meant(fault.state, fault.meanings))
    assert list(stuck_among([fault.state], fault.formal, reactions, fault.meanings))
    if fault.reachable:
        assert set(fault.start) <= set(signals)
        state = Counter(fault.start)
        for used, made in way:
            assert Counter(used) <= state
            state = state - Counter(used) + Counter(made)
        assert state == Counter(fault.state)
