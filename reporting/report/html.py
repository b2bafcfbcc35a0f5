"""Pieces of a page. Every text is escaped here, whoever wrote it."""

import base64
import io
from html import escape
from typing import Any

from weightfn.arrays import Fields

from ..tabular import cell_text

FOLDED_ROWS = 20
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h2 { border-top: 1px solid #ccd; margin-top: 2.5rem; padding-top: 1rem; }
h2, h3, p, figcaption { overflow-wrap: anywhere; }
h3::first-letter { text-transform: uppercase; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #e2e4ea; text-align: right; }
th { background: #f2f4f8; }
th:first-child, td:first-child { text-align: left; }
.prose th, .prose td { text-align: left; vertical-align: top; }
.prose td:nth-last-child(-n+2) { min-width: 10rem; }
figure { display: inline-block; vertical-align: top; width: 30rem; max-width: 100%; margin: 1rem .5rem 0 0; }
img { width: 100%; }
figcaption { font-size: 14px; color: #556; }
nav { margin-top: 1.5rem; }
nav a { display: inline-block; margin-right: 1rem; }
@media (max-width: 40rem) {
  .prose tr:first-child { display: none; }
  .prose tr { display: block; border-bottom: 1px solid #e2e4ea; padding: .4rem 0; }
  .prose td { display: block; border: 0; padding: 0; }
  .prose td:first-child { font-weight: bold; }
  .prose td + td::before { content: attr(data-column) ": "; color: #556; }
}
"""


def tag(name: str, text: str, anchor: str = "") -> str:
    attribute = f' id="{escape(anchor)}"' if anchor else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def bullets(items: list[str]) -> str:
    return f"<ul>{''.join(tag('li', item) for item in items)}</ul>"


def links(targets: dict[str, str]) -> str:
    return (
        "<nav>"
        + " ".join(f'<a href="#{escape(anchor)}">{escape(text)}</a>' for anchor, text in targets.items())
        + "</nav>"
    )


def _cell(column: str, value: object, labelled: bool) -> str:
    """On a narrow screen, labelled cells are stacked, each after its column's name."""
    label = f' data-column="{escape(column)}"' * labelled
    return f"<td{label}>{escape(cell_text(value))}</td>"


def table(rows: list[Fields] | Fields, prose: bool = False) -> str:
    if not rows:
        return tag("p", "None of these cracks lies within this dataset's ranges.")
    listed = (
        [{"quantity": key, "value": value} for key, value in rows.items()] if isinstance(rows, dict) else rows
    )
    body = "".join(f"<tr>{''.join(_cell(*item, prose) for item in row.items())}</tr>" for row in listed)
    head = "".join(tag("th", key) for key in listed[0])
    html = f'<div class="scroll{" prose" * prose}"><table><tr>{head}</tr>{body}</table></div>'
    return (
        html
        if prose or len(listed) <= FOLDED_ROWS
        else f"<details><summary>All {len(listed)} rows</summary>{html}</details>"
    )


def figure(axes: Any, caption: str) -> str:
    buffer = io.BytesIO()
    axes.figure.savefig(buffer, format="png", dpi=110, metadata={"Software": None})
    encoded = base64.b64encode(buffer.getvalue()).decode()
    image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{encoded}">'
    return f"<figure>{image}{tag('figcaption', caption)}</figure>"


def page(title: str, parts: list[str]) -> str:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"{tag('title', title)}<style>{STYLE}</style>"
    return "\n".join(
        [
            f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>',
            tag("h1", title),
            *parts,
            "</body></html>\n",
        ]
    )
