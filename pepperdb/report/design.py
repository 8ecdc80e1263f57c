"""The page's account of what went in: the whole model, and the domains."""

from collections.abc import Sequence
from html import escape

from pepperdb.chemistry.model import Model, rates_named
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.system import Domain
from pepperdb.network.caveats import given_reactions
from pepperdb.network.records import Status
from pepperdb.pictures.strands import hues
from pepperdb.report.markup import shortened
from pepperdb.units import spelled_time

MOST_ROWS = 2000


def model_facts(status: Status) -> dict[str, str]:
    """Return in words every setting that the network depends on, defaults included."""
    model = status.model
    facts = {"Moves": _moves(model), "Rates": model.rates}
    if rates_named(model.rates).thermodynamic:
        facts["Temperature"] = f"{model.temperature:g} °C"
        facts["Salt"] = f"{model.sodium * 1e3:g} mM sodium, {model.magnesium * 1e3:g} mM magnesium"
    else:
        facts["Conditions"] = "25 °C; these rates depend on lengths, and not on sequence or salt"
    if model.rates == "badelt2020":
        facts["Energy of a base pair"] = f"{model.dg_bp:g} kcal/mol"
    facts["Leaks"] = "included" if model.leaks else "not included"
    facts["Helices that open"] = _opening(model)
    fast = f"unimolecular, from {model.k_fast:g} /s" if model.k_fast else "all unimolecular ones"
    chosen = " (chosen from the concentrations)" if status.auto_k_fast else ""
    facts["Fast reactions"] = fast + chosen
    if model.k_slow:
        facts["Dropped reactions"] = f"unimolecular, under {model.k_slow:g} /s"
    if given := given_reactions(status):
        facts["Reactions in the input"] = given
    size = status.max_complex_size
    facts["Size limit of joins"] = f"{size} strands" if size else "none"
    if status.duration:
        facts["Guided for"] = spelled_time(status.duration)
        facts["Tolerance"] = f"{status.tolerance:g}"
        if status.left_out is not None:
            facts["Left out"] = f"at most {100 * status.left_out:.2g}% of any strand"
    facts["As flags"] = " ".join(model.flags())
    return facts


def domain_table(domains: Sequence[Domain]) -> str:
    """Return a table of the first domains, each with the colour that it has in the drawings."""
    colours = hues({domain.name: domain.length for domain in domains})
    sequenced = any(domain.sequence for domain in domains)
    heads = '<th>Domain</th><th class="number">Length</th>'
    heads += "<th>Sequence, 5' to 3'</th><th>Complement, 5' to 3'</th>" if sequenced else ""
    rows = []
    for domain in domains[:MOST_ROWS]:
        name, bases = escape(domain.name), domain.sequence or ""
        row = (
            f'<td><i class="swatch" style="background:{colours[domain.name]}"></i>'
            f'<button class="link" data-domain="{name}">{name}</button></td>'
            f'<td class="number">{domain.length:,} nt</td>'
        )
        for text in (bases, reverse_complement(bases)) if sequenced else ():
            row += f"<td><code>{escape(shortened(text))}</code></td>"
        rows.append(f"<tr>{row}</tr>")
    caption = "" if sequenced else "<caption>The input gives no sequences.</caption>"
    return f"{caption}<thead><tr>{heads}</tr></thead><tbody>{''.join(rows)}</tbody>"


def _moves(model: Model) -> str:
    changes = {
        "one domain at a time": not model.max_helix,
        "no remote branch migration": model.reject_remote,
        "no 3-way branch migration": model.ignore_branch_3way,
        "no 4-way branch migration": model.ignore_branch_4way,
    }
    return ", ".join([model.name, *(text for text, chosen in changes.items() if chosen)])


def _opening(model: Model) -> str:
    cutoffs = model.release_cutoff_1_1, model.release_cutoff_1_2
    if None in cutoffs:
        return "short ones, and any that opens at 1 /s or faster"
    whole, split = (f"up to {cutoff} nt" if cutoff else "any length" for cutoff in cutoffs)
    return whole if whole == split else f"{whole}, or {split} where the complex splits"
