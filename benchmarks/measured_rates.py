"""Compare each rate set's condensed rate constants with those measured in the laboratory.

    python benchmarks/measured_rates.py measured_rates.tsv --plot docs/images/measured_rates.png

The file has the columns experiment, lengths (as "a=16 b=20"), reactant1, reactant2, product1,
product2 (kernel strings) and k_per_M_s. The tables are printed as Markdown.
"""

import argparse
import csv
import math
import statistics
from pathlib import Path
from typing import NamedTuple

import pepperdb

MODELS = {rates: pepperdb.Model(rates=rates) for rates in ("grun2015", "badelt2020")}
_MARKS = (("o", "#0072b2"), ("s", "#d55e00"), ("^", "#009e73"))


class Comparison(NamedTuple):
    """One measured rate constant, and each model's prediction, in /M/s."""

    experiment: str
    lengths: str
    measured: float
    predicted: dict[str, float]

    def error(self, model: str) -> float:
        """Return by how many decades a model is too fast."""
        return math.log10(self.predicted[model] / self.measured)


def predict(row: dict[str, str], model: pepperdb.Model) -> float:
    """Return the condensed rate constant from a row's reactants to its products."""
    lines = [f"length {length}" for length in row["lengths"].split()]
    lines += [f"{name} = {row[name]}" for name in ("reactant1", "reactant2")]
    with pepperdb.Library() as library:
        project = library.enumerate(text="\n".join(lines), model=model)
        reactants, products = (
            tuple(sorted(project.resting_set(row[f"{side}{n}"]).name for n in (1, 2)))
            for side in ("reactant", "product")
        )
        rates = {(r.reactants, r.products): r.rate for r in project.condensed_reactions()}
    return rates[reactants, products]


def compare(path: Path) -> list[Comparison]:
    """Predict every row of a file with every model."""
    with path.open(encoding="utf-8", newline="") as file:
        return [
            Comparison(
                row["experiment"],
                row["lengths"],
                float(row["k_per_M_s"]),
                {name: predict(row, model) for name, model in MODELS.items()},
            )
            for row in csv.DictReader(file, delimiter="\t")
        ]


def rms_error(comparisons: list[Comparison], model: str) -> float:
    """Return a model's root-mean-square error, in decades."""
    return math.sqrt(statistics.fmean(each.error(model) ** 2 for each in comparisons))


def by_experiment(comparisons: list[Comparison]) -> dict[str, list[Comparison]]:
    """Group comparisons by their kind of experiment."""
    groups: dict[str, list[Comparison]] = {}
    for each in comparisons:
        groups.setdefault(each.experiment, []).append(each)
    return groups


def print_tables(comparisons: list[Comparison]) -> None:
    """Print the root-mean-square errors, and then every rate constant."""
    _print_table(
        ["experiment", "rates", *MODELS],
        [
            [name, str(len(group)), *(f"{rms_error(group, model):.2f}" for model in MODELS)]
            for name, group in (by_experiment(comparisons) | {"all": comparisons}).items()
        ],
    )
    print()
    _print_table(
        ["experiment", "lengths (nt)", "measured", *MODELS],
        [
            [c.experiment, c.lengths, *(f"{k:.2e}" for k in (c.measured, *c.predicted.values()))]
            for c in comparisons
        ],
    )


def plot(comparisons: list[Comparison], path: Path) -> None:
    """Draw predicted against measured rates, with a panel for each model."""
    from matplotlib.figure import Figure

    rates = [rate for each in comparisons for rate in (each.measured, *each.predicted.values())]
    low, high = min(rates) / 3, max(rates) * 3
    figure = Figure(figsize=(8.4, 4.4), layout="constrained")
    panels = figure.subplots(1, len(MODELS), sharex=True, sharey=True)
    for axes, model in zip(panels, MODELS, strict=True):
        band = ([low, high], [low / 10, high / 10], [low * 10, high * 10])
        axes.fill_between(*band, color="#eeeeee", label="within one decade")
        axes.plot([low, high], [low, high], color="#8c8c8c", linewidth=0.8)
        for at, (name, group) in enumerate(by_experiment(comparisons).items()):
            marker, colour = _MARKS[at % len(_MARKS)]
            points = [each.measured for each in group], [each.predicted[model] for each in group]
            axes.scatter(*points, s=20, marker=marker, color=colour, alpha=0.8, label=name)
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), aspect="equal")
        axes.set_title(
            f"--rates {model}\nRMS error {rms_error(comparisons, model):.2f} decades", size=10
        )
        axes.set_xlabel("Measured (/M/s)")
    panels[0].set_ylabel("Predicted (/M/s)")
    panels[0].legend(frameon=False, loc="lower right", fontsize=9)
    figure.savefig(path, dpi=110, bbox_inches="tight")


def _print_table(header: list[str], rows: list[list[str]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cells) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path, help="the measured rates, tab-separated")
    parser.add_argument("--plot", type=Path, help="where to draw them")
    arguments = parser.parse_args()
    comparisons = compare(arguments.table)
    print_tables(comparisons)
    if arguments.plot:
        plot(comparisons, arguments.plot)


if __name__ == "__main__":
    main()
