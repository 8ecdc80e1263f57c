"""Tells the format of an input from its content, including formats that are not read."""

import re
from itertools import islice
from typing import Final, Literal, NamedTuple

from pepperdb.errors import InputError
from pepperdb.formats.readers.comments import first_statement
from pepperdb.formats.readers.source import InputText

Format = Literal["pil", "json", "seesaw", "dsd"]

_HEAD: Final = 20_000
_PIL = r"(?:length|domain|sequence|strand|sup-sequence|structure|complex)\b"
_SEESAW = r"\b(?:(?:in|out)put *\( *[\w.-]+ *\) *=|(?:seesaw\w*|conc|reporter|inputfanout)\s*+\[)"
_XML = r"<[?!]|<[\w:]+\s+[\w:]+=|<\w+>[\s\S]*</\w"
_PYTHON = r"def \w+\([^()\n]*+\):"
_DSD_KEYWORD = r"(?:directive|def|dom|new)(?:\s+\w|\s*\(\*)"
_DSD_PROCESS = (
    r"(?:\|\s*)?(?:constant\s*)?(?:[0-9][0-9.eE+-]*+\s*+(?:\*|of)?\s*+(?:constant\s*)?)?"
    r"(?:\(|<(?!<)|\[\s*[\w<\[]|\{\s*\w[\w\s'^*(),.]*+[}>])"
)


def format_of(source: InputText) -> Format:
    """Return the reader that suits an input. Only where content leaves doubt does `.dna` count."""
    start = first_statement(source.text)
    head = source.text[start : start + _HEAD]
    if re.match(_DSD_KEYWORD, head) and not re.match(_PYTHON, head):
        return "dsd"
    # JSON under a stray line or a fence gets one message about that, not one for each line.
    if re.search(r'(?m)^\{\s*"', head[:1000]):
        return "json"
    if re.match(_XML, head):
        raise _refusal(source, "XML, such as SBML, GraphML or HTML")
    # Statements vote, so that one bad line is reported as a mistake in the right language.
    code = re.sub("#.*", "", head)
    pil_votes = len(re.findall(rf"(?im)^[ \t]*+{_PIL}", code))
    if len(re.findall(_SEESAW, code, re.IGNORECASE)) >= max(pil_votes, 1):
        return "seesaw"
    if re.match(_DSD_PROCESS, head) and not pil_votes:
        return "dsd"
    if head.startswith("{"):
        return "json"
    like_pil = pil_votes or re.match(r"[\w.-]+\s*=", head)
    return "dsd" if source.name.lower().endswith(".dna") and not like_pil else "pil"


class _Foreign(NamedTuple):
    """A format, with a pattern for the start of its lines, and the share of lines that match."""

    what: str
    pattern: str
    share: float = 0.0


_BASES = "[ACGTUNacgtun]"
_FOREIGN: Final = (
    _Foreign(
        "source for the sequence compiler, which makes PIL of it", r"declare (?:system|component)\b"
    ),
    _Foreign("a Jupyter notebook", r'.*"(?:nbformat|cell_type)"'),
    _Foreign("a caDNAno or scadnano design, with no domains", r'.*"(?:vstrands|helices)"'),
    _Foreign("a Mathematica notebook. Save the circuit's statements as plain text", r"Notebook\["),
    _Foreign("a DOT graph", r'(?:strict )?(?:di)?graph\b[\w" ]*\{'),
    _Foreign(
        "a script, and not a design", rf"from [\w.]+ import |import [\w.]+( as \w+)?$|{_PYTHON}"
    ),
    _Foreign(
        "a NUPACK script",
        r"(?i:material\s*=\s*[dr]na)|[\w.-]+\.(?:seq|stop|conc|structure|maxsize)\b[^=]*=\s*"
        r"|structure\s+[\w.-]+\s*=\s*(?:[DU]\d|[.(]+[.()+\d ]*$)",
    ),
    _Foreign("a NUPACK script", r"domain\s+[\w.-]+\s*=\s*(?:[A-Z]+\d+\s*)+$", 0.5),
    _Foreign(
        "a list of logic gates, the input of the Seesaw Compiler. Give the seesaw notation that "
        "it compiles to",
        r"(?i:(?:in|out)put\s*\(\s*\w+\s*\)$|\w+\s*=\s*(?:n?and|[nx]?or|not|buff?)\s*\(.*\)$)",
        0.5,
    ),
    _Foreign("Verilog", r"module\s+\w+\s*\(|endmodule$"),
    _Foreign("a Nuskell translation scheme", r"(?:function|module|class|macro)\s+\w+\(.*\)\s*="),
    _Foreign("a BioNetGen model", r"begin (?:model|parameters|molecule types|reaction rules)"),
    _Foreign("GenBank or EMBL, with no domains or structures", r"LOCUS\s+\S+\s+\d+ bp|ID   \S+;"),
    _Foreign("a PDB structure, with no domains", r"(?:ATOM|HETATM)\s+\d+\s"),
    _Foreign(
        "an oxDNA file, with no domains", r"\d+ [ACGTU] -?\d+ -?\d+$|b = [\d.]+ [\d.]+ [\d.]+$"
    ),
    _Foreign("a table of base pairs (CT or BPSEQ), with no domains", r"\d+\s+[ACGTU]\s+\d+", 0.5),
    _Foreign("FASTQ, with no domains or structures", r"\+$", 0.2),
    _Foreign("dot-bracket notation, with no domains", r"[.()+&]{4,}(?:\s+\(.*\))?$", 0.3),
    _Foreign(
        "FASTA, which has no domains or structures. To give a design its sequences, use "
        "`sequences`",
        r">",
    ),
    _Foreign(
        "a list or table of sequences, with no domains or structures",
        rf"(?:.*[,;\t:\s])?\"?(?:5'-?)?{_BASES}{{6,}}+(?:-?3')?\"?(?:[,;\t].*)?$",
        0.5,
    ),
    _Foreign(
        "a reaction network (CRN), with no structures. Enumeration needs the complexes themselves",
        r"(?!(?i:reaction|kinetic)\b).*(?:->|<=>)",
        0.5,
    ),
)


def refuse_foreign(source: InputText) -> None:
    """Raise one error if an input that could not be read is in some other known format."""
    start = first_statement(source.text)
    head = (
        line.partition("#")[0].strip() for line in source.text[start : start + _HEAD].split("\n")
    )
    lines = [line[:500] for line in islice(filter(None, head), 200)]
    # A file that is mostly PIL has mistakes to list, whatever its other lines resemble.
    declaration = rf"(?i){_PIL}\s+[\w.*-]+\s*[=:]\s*(?:\d|short|long|{_BASES}+\s*(?::|$))"
    mostly_pil = any(re.match(declaration, line) for line in lines)
    for what, pattern, share in _FOREIGN:
        if mostly_pil and "NUPACK" not in what and "compiler" not in what:
            continue
        matching = sum(bool(re.match(pattern, line)) for line in lines)
        if matching and matching >= share * len(lines):
            raise _refusal(source, what)


def _refusal(source: InputText, what: str) -> InputError:
    return InputError(
        f"{source.name} looks like {what}. "
        "pepperdb reads PIL, Visual DSD programs, seesaw circuits and Workbench JSON."
    )
