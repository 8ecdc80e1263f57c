"""The network as a directed graph of species and reactions: GraphML and DOT."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TextIO
from xml.sax.saxutils import XMLGenerator
from xml.sax.xmlreader import AttributesImpl

from pepperdb.formats.writers.selection import Selection, leak_mark
from pepperdb.network.records import Reaction

_KEYS = {
    "graph": {"model": "string", "state": "string"},
    "node": {
        "kind": "string",
        "kernel": "string",
        "hash": "string",
        "resting": "boolean",
        "initial": "boolean",
        "constant": "boolean",
        "concentration": "double",
        "type": "string",
        "rate": "double",
        "unit": "string",
        "leak": "boolean",
    },
    "edge": {"count": "int"},
}


def _edges(node: str, reaction: Reaction) -> Iterator[tuple[str, str, int]]:
    for name, count in Counter(reaction.reactants).items():
        yield name, node, count
    for name, count in Counter(reaction.products).items():
        yield node, name, count


def _reaction_nodes(selection: Selection) -> Iterator[tuple[str, Reaction, float, str]]:
    """No name holds a colon, so these ids cannot be those of species."""
    for number, reaction in enumerate(selection.reactions(), 1):
        order = len(reaction.reactants)
        rate, unit = selection.units.rate(reaction.rate, order), selection.units.rate_unit(order)
        yield f"reaction:{number}", reaction, rate, unit


def write_graphml(selection: Selection, out: TextIO) -> None:
    """Write a node for each species and each reaction, and edges that count copies."""
    xml = XMLGenerator(out, "utf-8", short_empty_elements=True)  # type: ignore[arg-type]

    def start(tag: str, attributes: dict[str, str], data: Mapping[str, object]) -> None:
        xml.ignorableWhitespace("\n")
        xml.startElement(tag, AttributesImpl(attributes))
        for key, value in data.items():
            xml.startElement("data", AttributesImpl({"key": key}))
            xml.characters(str(value).lower() if isinstance(value, bool) else str(value))
            xml.endElement("data")

    def element(tag: str, attributes: dict[str, str], **data: object) -> None:
        start(tag, attributes, {key: value for key, value in data.items() if value is not None})
        xml.endElement(tag)

    units, status = selection.units, selection.status
    xml.startDocument()
    xml.startElement("graphml", AttributesImpl({"xmlns": "http://graphml.graphdrawing.org/xmlns"}))
    start("desc", {}, {})
    xml.characters("\n".join(selection.heading()))
    xml.endElement("desc")
    for owner, keys in _KEYS.items():
        for key, kind in keys.items():
            if key != "leak" or status.model.leaks:
                element("key", {"id": key, "for": owner, "attr.name": key, "attr.type": kind})
    start("graph", {"edgedefault": "directed"}, {"model": status.model, "state": status.state})
    for each in selection.species():
        amount = None if each.concentration is None else units.amount(each.concentration)
        element(
            "node",
            {"id": each.name},
            kind="species",
            kernel=each.kernel,
            hash=each.hash,
            resting=each.resting,
            initial=each.initial,
            constant=each.constant,
            concentration=amount,
            unit=None if amount is None else units.concentration,
        )
    for node, reaction, rate, unit in _reaction_nodes(selection):
        leak = reaction.leak if status.model.leaks else None
        data = {"type": reaction.type, "rate": rate, "unit": unit, "leak": leak}
        element("node", {"id": node}, kind="reaction", **data)
        for source, target, count in _edges(node, reaction):
            element("edge", {"source": source, "target": target}, count=count)
    for tag in ("graph", "graphml"):
        xml.ignorableWhitespace("\n")
        xml.endElement(tag)
    xml.ignorableWhitespace("\n")
    xml.endDocument()


def write_dot(selection: Selection, out: TextIO) -> None:
    """Write species as boxes, bold if initial and dashed if transient, and reactions as text."""
    out.writelines(f"// {line}\n" for line in selection.heading())
    out.write("digraph network {\n  rankdir=LR;\n  node [shape=box];\n")
    for each in selection.species():
        style = "rounded" + ",bold" * each.initial + ",dashed" * (not each.resting)
        out.write(f'  {_quote(each.name)} [style="{style}", tooltip={_quote(each.kernel)}];\n')
    for node, reaction, rate, unit in _reaction_nodes(selection):
        label = _quote(f"{reaction.type}{leak_mark(reaction, 'by')}\n{rate:g} {unit}")
        out.write(f"  {_quote(node)} [shape=plaintext, fontsize=10, label={label}];\n")
        for source, target, count in _edges(node, reaction):
            copies = f" [label={count}]" if count > 1 else ""
            out.write(f"  {_quote(source)} -> {_quote(target)}{copies};\n")
    out.write("}\n")


def _quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
