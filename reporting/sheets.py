"""One self-contained page for a checker who never saw the command. All text from a user stays text."""

import base64
import datetime
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from weightfn.catalogue import Dataset
from weightfn.cracks.site import written
from weightfn.version import __version__
from weightfn.whole_files import require_no_overwrite, write_whole

from .notices import Notice
from .records import Files
from .results import error_lines
from .tabular import cell_text, one_line

Table = tuple[Sequence[str], Iterable[Iterable[object]]]  # its header, and its rows
MOST_ROWS = 400
OF_K = (
    "The material is linear elastic and isotropic, and K is that of mode I in plane strain. "
    "Plasticity is not modelled.",
    "The stress is the one normal to the crack in the uncracked part. Shear on the crack's plane is "
    "left out.",
    "The crack is flat, and its front is an ellipse or a straight line. Contact of its faces is not "
    "modelled.",
    "K has no limit where the front meets a free surface, so it is taken 2.5 degrees from one, or the "
    "like share of a curved front.",
    "A stated error is over the largest K that the stress's magnitude gives on that front. It leaves "
    "out any error in the stress.",
)
OF_A_VERDICT = (
    "Plastic collapse is judged by a reference stress from the primary stress alone. No safety factor is "
    "applied, and no conformance to a code is claimed.",
)
OF_GROWTH = (
    "The crack grows in its own plane; mixed-mode growth is not modelled.",
    "A crack that nears a face is drawn again as the smallest crack of the next kind that holds it. For a "
    "through crack, the stress is linearised through the thickness, and the faster face counts.",
    "The life has no safety factor, and is only as good as the material's constants.",
)
ALL_CHECKED = "only what the assumptions below leave out. Fracture and plastic collapse were both checked"
STYLE = """
body { font: 10.5pt/1.4 system-ui, sans-serif; color: #111; max-width: 180mm; margin: 0 auto; padding: 12px }
h1 { font-size: 15pt; margin: 0 0 .4em }
h2 { font-size: 12pt; margin: 1.2em 0 .3em; border-bottom: 1px solid #999; break-after: avoid }
.answer { font-size: 13pt; font-weight: 600; border: 2px solid #111; padding: .5em .7em; margin: 0 }
.margin { font-size: 11.5pt }
.warning { border-left: 5px solid #b3261e; background: #fdf0ee;
  padding: .3em .6em; margin: .4em 0; break-inside: avoid }
p, li, td, th, pre { overflow-wrap: anywhere }
figure { margin: .6em 0; break-inside: avoid }
figcaption { font-size: 9pt }
img { width: 100%; height: auto }
table { border-collapse: collapse }
tr { break-inside: avoid }
th, td { padding: .12em .7em .12em 0; text-align: left; vertical-align: top }
.facts th { width: 6.5em; overflow-wrap: normal }
.wide { overflow-x: auto }
.numbers { font-size: 9pt; font-variant-numeric: tabular-nums }
.numbers th, .numbers td { text-align: right; border-bottom: 1px solid #ddd; overflow-wrap: normal }
code, pre { font: 8.5pt ui-monospace, monospace; white-space: pre-wrap }
.sign { width: 100%; margin-top: 2em; break-inside: avoid }
.sign td { border-bottom: 1px solid #111; padding-top: 2em; width: 50% }
@page { margin: 15mm }
@media print { body { padding: 0 }
.wide { overflow: visible }
}
"""


def _text(value: object) -> str:
    return re.sub(r"\b(MPa|ksi)\*sqrt\((m|mm|in)\)", r"\1√\2", escape(one_line(str(value))))


def _prose(text: str) -> str:
    """A message quotes a command between backticks."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", _text(text))


def _sentence(text: str) -> str:
    return _prose(text[:1].upper() + text[1:] + "." * (not text.endswith(".")))


def _facts(rows: Iterable[tuple[str, str]]) -> str:
    return (
        '<table class="facts">'
        + "".join(
            f"<tr><th>{_text(n)}</th><td>{_prose(t) if n == 'Axes' else _text(t)}</td></tr>" for n, t in rows
        )
        + "</table>"
    )


def _figure(figure: Figure, caption: str) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=140)
    source = f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return (
        f'<figure><img alt="{_text(caption)}" '
        f'src="{source}"><figcaption>{_text(caption)}</figcaption></figure>'
    )


def _dataset(dataset: Dataset, topics: dict[str, bool]) -> str:
    ranges = ", ".join(
        f"{axis.replace('_', ' ')} from {low:g} to {high:g}" for axis, (low, high) in dataset.ranges.items()
    )
    about = (
        f"version {dataset.version}{', quick' * dataset.manifest['quick']}, Poisson's ratio "
        f"{dataset.manifest['poisson']:g}"
    )
    rows = [("Dataset", f"{dataset.name}, {about}"), ("Range", ranges)]
    if part := dataset.manifest["study"].get("part"):
        at, into, normal = (written(np.round(part[key], 6)) for key in ("at", "into", "normal"))
        rows.append(
            ("Site", f"at {at} {part['length_unit']}, with x along {into} and the plane's normal {normal}")
        )
        cad = part.get("cad_file")
        solid = (
            f"{cad['name']}, SHA-256 {cad['sha256']}" if cad else "held in the dataset, which names no file"
        )
        rows.append(("Solid", solid))
    if part and (modes := dataset.manifest.get("findings", {}).get("modes")):
        rows.append(("Left out", "; ".join(f"the {name} is {ratio:.2g}" for name, ratio in modes.items())))
    rows += [("Error", line) for line in error_lines(dataset, topics)]
    return _facts(
        [
            *rows,
            *(
                ("SHA-256", f"{name}: {digest}")
                for name, digest in dataset.manifest["files"].items()
                if name != "raw.npz"
            ),
        ]
    )


@dataclass
class Sheet:
    title: str
    headline: str
    notices: list[Notice]
    facts: list[tuple[str, str]]
    figures: list[tuple[Figure, str]]
    table: Table
    files: Files
    datasets: dict[str, Dataset]
    topics: dict[str, bool]
    assumptions: Sequence[str] = OF_K
    events: list[str] = field(default_factory=list)
    unchecked: list[str] | None = None  # None where the sheet gives no verdict
    margin: str = ""
    table_title: str = "Results"
    first_tables: dict[str, Table] = field(default_factory=dict)  # by title; they stand before the results

    @staticmethod
    def _numbers(table: Table) -> str:
        header, rows = table[0], list(islice(table[1], MOST_ROWS + 1))
        lines = "".join(
            "<tr>" + "".join(f"<td>{_text(cell_text(v))}</td>" for v in row) + "</tr>"
            for row in rows[:MOST_ROWS]
        )
        more = f"<p>These are the first {MOST_ROWS} rows; the command below gives them all.</p>" * (
            len(rows) > MOST_ROWS
        )
        head = "".join(f"<th>{_text(name)}</th>" for name in header)
        return (
            f'<div class="wide"><table '
            f'class="numbers"><thead><tr>{head}</tr></thead>{lines}</table></div>{more}'
        )

    def _opening(self, subject: str | None) -> list[str]:
        warnings = [
            f'<p class="warning"><b>Warning:</b> {_prose(n.text)}</p>' for n in self.notices if n.is_warning
        ]
        unchecked = [] if self.unchecked is None else self.unchecked or [ALL_CHECKED]
        unchecked = [re.sub(r"\b(yield|tensile)_(?=str)", r"\1 ", text) for text in unchecked]
        trial = "A trial, not for signing. " * any(
            own.manifest.get("quick") for own in self.datasets.values()
        )
        return [
            f"<h1>{_text(self.title)}{f': {escape(one_line(subject))}' if subject else ''}</h1>",
            f'<p class="answer">{trial}{_sentence(self.headline)}</p>',
            *([f'<p class="margin"><b>Margin:</b> {_sentence(self.margin)}</p>'] if self.margin else []),
            *(f"<p><b>Not checked:</b> {_prose(text)}.</p>" for text in unchecked),
            *(warnings or ["<p>There were no warnings.</p>"]),
            *(f"<p><b>Event:</b> {_sentence(event)}</p>" for event in self.events),
            *(f"<p><b>Note:</b> {_prose(n.text)}</p>" for n in self.notices if not n.is_warning),
        ]

    def html(self, command: str, subject: str | None = None) -> str:
        files = "".join(
            f"<p>{_text(path)}<br><code>SHA-256 {digest}</code></p>" for path, digest in self.files
        )
        datasets = "<br>".join(_dataset(dataset, self.topics) for dataset in self.datasets.values())
        body = [
            *self._opening(subject),
            "<h2>The crack, its loads and its material</h2>",
            _facts((name.capitalize(), text) for name, text in self.facts),
            *(_figure(*figure) for figure in self.figures),
            *(
                f"<h2>{_text(title)}</h2>{self._numbers(table)}"
                for title, table in (self.first_tables | {self.table_title: self.table}).items()
            ),
            f"<h2>Files</h2>{files or '<p>No file was read.</p>'}",
            f"<h2>Weight "
            f"functions</h2>{datasets or '<p>This weight function is exact, and needs no dataset.</p>'}",
            "<h2>Assumptions</h2><ul>"
            + "".join(f"<li>{_text(text)}</li>" for text in self.assumptions)
            + "</ul>",
            f"<h2>To repeat this run</h2><p>weightfn {__version__}, on {datetime.date.today()}.</p>",
            f'<pre id="command">{escape(command)}</pre>',
            '<table class="sign"><tr><td>Prepared by, and date</td><td>Checked by, and '
            "date</td></tr></table>",
        ]
        head = (
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
            '<meta http-equiv="Content-Security-Policy" '
            """content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">"""
        )
        title = _text(": ".join(filter(None, [self.title, subject])))
        page = f"<head>{head}<title>{title}</title><style>{STYLE}</style></head><body>\n" + "\n".join(body)
        return f'<!DOCTYPE html>\n<html lang="en">{page}\n</body></html>\n'

    def write(self, path: str | Path, command: str, subject: str | None = None) -> None:
        require_no_overwrite(path, [source for source, _ in self.files])
        write_whole(path, self.html(command, subject).encode(errors="backslashreplace"))
