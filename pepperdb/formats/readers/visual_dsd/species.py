"""Parses a species, and lays it out as a kernel string whose domains are still formulas."""

from typing import Final, NamedTuple

from pepperdb.formats.readers.bounds import MAX_DOMAINS
from pepperdb.formats.readers.visual_dsd.formulas import FormulaParser, Scope
from pepperdb.formats.readers.visual_dsd.tokens import OPENS_SPECIES, Tokens, is_name
from pepperdb.formats.readers.visual_dsd.values import Formula, Step

_KINDS: Final = {
    "<>": "upper strand",
    "{}": "lower strand",
    "[]": "helix",
    "<}": "left loop",
    "{>": "right loop",
}


class Species(NamedTuple):
    """Kernel tokens, each a domain's formula with "" or "(", or else None with ")" or "+"."""

    at: int
    tokens: list[tuple[Formula | None, str]]


class _Piece(NamedTuple):
    """What one pair of brackets holds, from left to right."""

    kind: str
    at: int
    domains: list[Formula]


class _Site(NamedTuple):
    """A domain on a strand. The two sides of a pair have one `pair`, and other sites have None."""

    domain: Formula
    pair: int | None = None


def parse_species(tokens: Tokens, scope: Scope, formulas: FormulaParser) -> Species:
    """Parse a strand or a gate."""
    at = tokens.at
    segments: list[list[_Piece]] = [[]]
    joints: list[str] = []
    while True:
        segments[-1].append(_piece(tokens, scope, formulas))
        if tokens.peek() in (":", "::"):
            joints.append(tokens.take())
            segments.append([])
            if tokens.peek() not in OPENS_SPECIES:
                raise tokens.expected(f"a helix or an overhang after {joints[-1]!r}")
        elif tokens.peek() not in OPENS_SPECIES:
            break
    for number, segment in enumerate(segments):
        before, after = joints[number - 1 : number], joints[number : number + 1]
        _check(tokens, segment, before if number else [], after)
    ring = _ring(segments, joints)
    if not any(ring):
        raise tokens.mistake("This species has no domain.", at)
    if None not in ring:
        raise tokens.mistake("This strand is circular, which the model does not allow.", at)
    if len(ring) - ring.count(None) > MAX_DOMAINS:
        raise tokens.mistake(f"This species has over {MAX_DOMAINS:,} domains, the limit.", at)
    nick = len(ring) - 1 if ring[-1] is None else ring.index(None)
    layout: list[tuple[Formula | None, str]] = []
    opened = set()
    for site in ring[nick + 1 :] + ring[:nick]:
        if site is None:
            layout.append((None, "+"))
        elif site.pair is None:
            layout.append((site.domain, ""))
        else:
            layout.append((None, ")") if site.pair in opened else (site.domain, "("))
            opened.add(site.pair)
    return Species(at, layout)


def _piece(tokens: Tokens, scope: Scope, formulas: FormulaParser) -> _Piece:
    at = tokens.at
    opener = tokens.take()
    domains = []
    while is_name(tokens.peek()):
        if tokens.peek() == "_":
            raise tokens.mistake("The wildcard '_' belongs in plots, and not in a species.")
        here = tokens.at
        domains.append([scope.look_up(tokens.take(), here), *formulas.marks()])
    kind = _KINDS.get(opener + tokens.peek())
    if kind is None:
        closer = {"<": ">", "{": "}", "[": "]"}[opener]
        raise tokens.expected(f"a domain or {closer!r}")
    tokens.take()
    if kind == "helix" and not domains:
        raise tokens.mistake("This helix has no domain.", at)
    return _Piece(kind, at, domains)


def _check(tokens: Tokens, segment: list[_Piece], before: list[str], after: list[str]) -> None:
    """Check that what lies between two joints is one helix with its overhangs, or an overhang."""
    kinds = [piece.kind for piece in segment]
    if "helix" not in kinds:
        joint = {"upper strand": "::", "lower strand": ":"}.get(kinds[0])
        if len(segment) > 1 or joint is None:
            message = f"Expected a helix, such as '[x]', to hold this {kinds[-1]}."
            raise tokens.mistake(f"{message} Separate species are parted by '|'.", segment[-1].at)
        if {*before, *after} - {joint}:
            message = f"This {kinds[0]} is not connected: it is joined to a helix by {joint!r}."
            raise tokens.mistake(message, segment[0].at)
        return
    helix = kinds.index("helix")
    sides = (("left", segment[:helix], before), ("right", segment[helix + 1 :], after))
    for side, pieces, joints in sides:
        for number, piece in enumerate(pieces):
            if piece.kind == "helix":
                message = "Expected ':' or '::' between two helices, or '|' between two species."
            elif "loop" in piece.kind and (joints or len(pieces) > 1 or side not in piece.kind):
                end = piece.kind.split()[0]
                message = f"This loop can stand only at the {end} end of a gate, with no overhang."
            elif piece.kind in [each.kind for each in pieces[:number]]:
                message = f"The helix already has an overhang of its {piece.kind} on the {side}."
            else:
                continue
            raise tokens.mistake(message, piece.at)


def _ring(segments: list[list[_Piece]], joints: list[str]) -> list[_Site | None]:
    """Return the sites from 5' to 3' around the complex, with None for each nick.

    The upper strands come from left to right, and then the lower ones from right to left.
    """
    upper: list[_Site | None] = []
    lower: list[_Site | None] = []
    ends: dict[str, list[_Site | None]] = {"left loop": [None], "right loop": [None]}
    for segment, joint in zip(segments, [*joints, ""], strict=True):
        for kind, _, domains in segment:
            if kind == "helix":
                for domain in domains:
                    at = domain[0].at
                    upper.append(_Site(domain, at))
                    lower.append(_Site([*domain, Step("mark", "*", at)], at))
            elif kind in ends:
                ends[kind] = [_Site(domain) for domain in reversed(domains)]
            else:
                (upper if kind == "upper strand" else lower).extend(map(_Site, domains))
        if joint:
            (upper if joint == ":" else lower).append(None)
    ring = [*upper, *ends["right loop"], *reversed(lower), *ends["left loop"]]
    # An overhang that stands alone has no strand opposite it, which leaves two nicks in a row.
    return [site for at, site in enumerate(ring) if site is not None or ring[at - 1] is not None]
