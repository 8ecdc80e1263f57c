"""Compare each set of rates with measurements, and print the errors as a Markdown table.

    python benchmarks/measured_rates.py [TABLE.tsv ...] [--plot FILE]

With no table it uses toehold_rates.tsv: 69 rate constants of Zhang and Winfree (2009) and Dabby
(2013), with lengths only. The larger compilations are published in the repositories
ArrheniusInference, PathwayElaboration and peppercornenumerator (case studies) of
https://github.com/DNA-and-Natural-Algorithms-Group, and must be put in one of two forms.
In both, `system` is PIL with "; " for a line break.

Rate constants: kind, temperature_C, na_M, mg_M, system, reaction ("A + B -> C"), and measured (in
molar and seconds). The kinds in ONE_STEP are single reactions, and all others condensed ones.

Circuits: system, options (JSON, of Model and max_complex_size), initial_nM ("A=10 B=5"), and
measured_s, the time at which `reporter` crosses `threshold_nM` in `direction` ("rises" or "falls").
"""

import argparse
import csv
import json
import math
import re
import statistics
import warnings
from collections.abc import Iterable
from pathlib import Path

import pepperdb
from pepperdb.errors import InputError

Row = dict[str, str]
# For each kind of measurement and each column, the measured and predicted rates that were found.
Results = dict[str, dict[str, list[tuple[float, float]]]]

OWN_TABLE = Path(__file__).with_name("toehold_rates.tsv")
LENGTHS_ONLY = "thermo, lengths only"
COLUMNS = ("thermo", LENGTHS_ONLY, "badelt2020", "grun2015")
ONE_STEP = {"hairpin-open": 1, "hairpin-close": 1, "association": 2, "dissociation": 2}
# The reactants and then the products of each experiment. A domain with no length is left out.
_EXPERIMENTS = {
    "displacement": ("b c", "a b( + d* c* )", "a b", "b( c( + d* ) )"),
    "exchange": ("B c", "A b( B( + D* c* ) )", "A b B", "B( c( + D* ) ) b*"),
    "four-way": ("x*( m* M* + N* n* )", "m x( + ) n", "x*( m*( M* + ) )", "x*( n( + N* ) )"),
}


def read(path: Path) -> list[Row]:
    """Return the rows of a table, giving those of the repository's own their systems."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [_described(row) if "lengths" in row else row for row in rows]


def _described(row: Row) -> Row:
    lengths = dict(pair.split("=") for pair in row["lengths"].split())
    lines = [f"length {name} = {length}" for name, length in lengths.items()]
    for name, kernel in zip("ABCD", _EXPERIMENTS[row["kind"]], strict=True):
        kept = [word for word in kernel.split() if word[0] in "+)" or word[0] in lengths]
        # A helix that is left out takes its closing bracket along, which is the last but one.
        if kept.count(")") > " ".join(kept).count("("):
            del kept[-2]
        lines.append(f"{name} = {' '.join(kept)}" + (" @initial 0 nM" if name in "CD" else ""))
    buffer = {"temperature_C": "25", "na_M": "0.05", "mg_M": "0.0125"}
    return row | buffer | {"system": "; ".join(lines), "reaction": "A + B -> C + D"}


def rate_constant(row: Row, column: str) -> float | None:
    """Predict a row's rate constant under the paper's moves, or None if it has no such reaction."""
    strands = ONE_STEP.get(row["kind"])
    model = pepperdb.Model(rates=column.partition(",")[0], release_cutoff=0 if strands else None)
    if model.rates == "thermo":
        temperature, sodium, magnesium = (float(row[k]) for k in ("temperature_C", "na_M", "mg_M"))
        model = model.replace(temperature=temperature, sodium=sodium, magnesium=magnesium)
        if row["kind"] == "toehold-free":
            model = model.replace(leaks=True, release_cutoff=8)
    text = row["system"].replace("; ", "\n")
    if column == LENGTHS_ONLY:
        text = re.sub(r"sequence (\S+) = (\S+)", lambda m: f"length {m[1]} = {len(m[2])}", text)
    sides = [side.split(" + ") for side in row["reaction"].split(" -> ")]
    with pepperdb.Library() as library:
        limits = pepperdb.Limits(max_complex_size=strands or 6)
        project = library.enumerate(text=text, model=model, limits=limits)
        try:
            sides = sides if strands else [[project.resting_set(n).name for n in s] for s in sides]
        except InputError:
            return None
        reactions = project.reactions() if strands else project.condensed_reactions()
        wanted = list(map(sorted, sides))
        rates = [r.rate for r in reactions if [sorted(r.reactants), sorted(r.products)] == wanted]
    return math.fsum(rates) or None


def circuit_speed(row: Row, column: str) -> float | None:
    """Predict one over a circuit's time, or None if that is off by three decades or more.

    The rows' options were chosen for the badelt2020 moves, which the grun2015 rates cannot price.
    """
    if column == "grun2015":
        return None
    options = json.loads(row["options"])
    limits = pepperdb.Limits(max_complex_size=options.pop("max_complex_size", 10))
    model = pepperdb.Model("badelt2020", rates=column.partition(",")[0], **options)
    amounts = {name: f"{nM}nM" for name, nM in re.findall(r"(\S+)=(\S+)", row["initial_nM"])}
    seconds = float(row["measured_s"])
    with pepperdb.Library() as library:
        text = row["system"].replace("; ", "\n")
        project = library.enumerate(text=text, model=model, limits=limits)
        try:
            name = project.resting_set(row["reporter"]).name
        except InputError:
            return None
        first, last = seconds / 1e3, seconds * 1e3
        course = project.simulate(
            last, concentrations=amounts, species=[name], points=601, log_from=first
        )
    sign = 1 if row["direction"] == "rises" else -1
    passed = sign * (course[name] * 1e9 - float(row["threshold_nM"]))
    at = next((at for at, each in enumerate(passed) if each >= 0), 0)
    if at < 2:
        return None
    early, late = course.times[at - 1 : at + 1]
    return 1 / float(late - (late - early) * passed[at] / (passed[at] - passed[at - 1]))


def compare(rows: list[Row]) -> Results:
    """Predict every row in every column. Rows without sequences leave the first column empty."""
    results: Results = {}
    for row in rows:
        circuit = "measured_s" in row
        measured = 1 / float(row["measured_s"]) if circuit else float(row["measured"])
        columns = results.setdefault(row.get("kind", "circuits"), {name: [] for name in COLUMNS})
        has_sequences = re.search(r"sequence \S+ = N*[ACGT]", row["system"])
        for column in COLUMNS if has_sequences else COLUMNS[1:]:
            with warnings.catch_warnings(action="ignore"):
                predicted = (circuit_speed if circuit else rate_constant)(row, column)
            columns[column] += [(measured, predicted)] if predicted else []
    return results


def rms_error(pairs: Iterable[tuple[float, float]]) -> float:
    """Return the root-mean-square error in decades."""
    return math.sqrt(statistics.fmean(math.log10(one / other) ** 2 for one, other in pairs))


def pooled(results: Results) -> dict[str, list[tuple[float, float]]]:
    """Return the results of all kinds together."""
    return {name: [pair for kind in results.values() for pair in kind[name]] for name in COLUMNS}


def table(results: Results) -> list[str]:
    """Return a line for each kind, and one for all. Brackets count the rows that were found."""
    lines = []
    for kind, columns in (results | ({"all": pooled(results)} if len(results) > 1 else {})).items():
        count = max(map(len, columns.values()))
        cells = [
            f"{rms_error(pairs):.2f}" + (f" ({len(pairs)})" if len(pairs) < count else "")
            if pairs
            else "-"
            for pairs in columns.values()
        ]
        lines.append(f"| {kind} | {count} | {' | '.join(cells)} |")
    return lines


def plot(results: Results, path: Path) -> None:
    """Draw predicted against measured rates, with a panel for each column that has any."""
    from matplotlib.figure import Figure

    columns = {name: pairs for name, pairs in pooled(results).items() if pairs}
    rates = [rate for pairs in columns.values() for pair in pairs for rate in pair]
    low, high = min(rates) / 3, max(rates) * 3
    figure = Figure(figsize=(3.4 * len(columns), 3.8), layout="constrained")
    panels = figure.subplots(1, len(columns), sharex=True, sharey=True)
    for axes, name in zip(panels, columns, strict=True):
        band = ([low, high], [low / 10, high / 10], [low * 10, high * 10])
        axes.fill_between(*band, color="#eeeeee", label="within one decade")
        axes.plot([low, high], [low, high], color="#8c8c8c", linewidth=0.8)
        for at, (kind, found) in enumerate(results.items()):
            points = [[pair[side] for pair in found[name]] for side in (0, 1)]
            axes.scatter(*points, s=18, marker="os^vDP<>"[at % 8], alpha=0.8, label=kind)
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), aspect="equal")
        axes.set(title=name, xlabel="Measured rate constant")
    panels[0].set_ylabel("Predicted")
    panels[0].legend(frameon=False, loc="lower right", fontsize=8)
    figure.savefig(path, dpi=100, bbox_inches="tight")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", type=Path, nargs="*", default=[OWN_TABLE], metavar="TABLE.tsv")
    parser.add_argument("--plot", type=Path, help="where to draw the last table")
    arguments = parser.parse_args()
    print(f"| kind | rows | {' | '.join(COLUMNS)} |\n|{'---|' * (len(COLUMNS) + 2)}")
    for path in arguments.tables:
        results = compare(read(path))
        print("\n".join(table(results)))
    if arguments.plot:
        plot(results, arguments.plot)


if __name__ == "__main__":
    main()
