"""Plots of results."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from weightfn.errors import InputError

from .results import Results
from .tabular import one_line

SUFFIXES = (".png", ".svg", ".pdf")
MOST_LEGEND_ENTRIES = 14


def require_format(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--plot {path.name} must end in {', '.join(SUFFIXES)}")


def new_axes(x_label: str, y_label: str, size: tuple[float, float] = (6.4, 4.0)) -> Any:
    axes = Figure(size, layout="constrained").subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    return axes


def save_results(results: Results, path: Path) -> None:
    """K along the front, or against size if the results span a range of sizes."""
    across = next(iter(results.varying), results.parameter)
    curves: dict[str, list[tuple[float, float]]] = {}
    for row in results.rows:
        at = row[results.parameter]
        point = (
            f"tip at {'+' if at > 0 else '-'}a"
            if results.parameter == "x"
            else f"{results.parameter} = {at:g}"
        )
        name = f"{row.get('side', '')} {point if results.varying else ''}".strip()
        curves.setdefault(name, []).append((row[across], row["K"]))
    axes = new_axes(results.label(across), results.label("K"))
    for name, points in curves.items():
        axes.plot(*zip(*sorted(points)), "o" if across == "x" else "o-", markersize=3, label=name)
    if any(curves) and len(curves) <= MOST_LEGEND_ENTRIES:
        axes.legend(fontsize="small")
    title = f"{results.family} crack, {results.method}\nstress: {one_line(results.stress)[:80]}"
    axes.set_title(title, parse_math=False, fontsize="medium")
    axes.figure.savefig(path, dpi=150)
