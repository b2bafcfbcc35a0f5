"""An Abaqus field report, with the input deck that holds its mesh."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from ..text import decode, read_bytes
from .cells import block_of
from .model import MAX_BYTES, Result, Wanted, beside, listed, mean_by, rows_of, tensors_among
from .vtk import numbers_in

_FORMS = {
    4: "tetrahedron",
    10: "tetrahedron",
    5: "pyramid",
    6: "wedge",
    15: "wedge",
    8: "brick",
    20: "brick",
    27: "brick",
}
MOST_FILES = 200


@dataclass
class _Mesh:
    """Of a part. A row is a label, and then coordinates or nodes."""

    nodes: list[Array] = field(default_factory=list)
    solids: list[Array] = field(default_factory=list)
    placing: list[list[float]] = field(default_factory=list)

    def points(self) -> Array:
        """An instance is moved first, and then turned about an axis through two points."""
        from scipy.spatial.transform import Rotation

        points = np.vstack(self.nodes)[:, 1:] + (np.pad(self.placing[0], (0, 3))[:3] if self.placing else 0)
        for turn in self.placing[1:2]:
            start, axis = np.array(turn[:3]), np.subtract(turn[3:6], turn[:3])
            points = start + Rotation.from_rotvec(axis / np.linalg.norm(axis) * turn[6], degrees=True).apply(
                points - start
            )
        return points


def _deck_text(path: Path, deck: Path, named: list[Path]) -> str:
    named.append(path)
    if len(named) > MOST_FILES:
        raise InputError(f"its deck includes more than {MOST_FILES} files, or includes itself")
    text = re.sub(r"(?m)^\*\*.*\n?", "", decode(read_bytes(path, MAX_BYTES)))

    def included(line: re.Match[str]) -> str:
        inner = _deck_text(beside(deck, line[3].strip().strip('"')), deck, named)
        return inner if line[2].lower() == "include" else f"{line[1]}{line[4]}\n{inner}"

    return re.sub(r"(?im)^(\*(include|node|element)\b.*?),\s*input\s*=([^,\n]+)(.*)$", included, text)


def _keywords(text: str) -> Iterator[tuple[str, dict[str, str], str]]:
    for part in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, _, body = part.partition("\n")
        name, *options = head.upper().replace('"', "").split(",")
        yield (
            name.strip(),
            {key.strip(): v.strip() for key, _, v in (one.partition("=") for one in options)},
            body,
        )


def _instances(text: str) -> dict[str, _Mesh]:
    """A deck without parts has one, with no name."""
    parts, instances = dict[str, _Mesh](), {"": _Mesh()}
    current = instances[""]
    for name, options, body in _keywords(text):
        rows, solid = body.replace(",", " ").strip(), re.match(r"C3D(\d+)", options.get("TYPE", ""))
        if name == "PART":
            current = parts[options["NAME"]] = _Mesh()
        elif name == "INSTANCE":
            part, placing = (
                parts[options["PART"]],
                [list(map(float, line.split())) for line in rows.splitlines()],
            )
            current = instances[options["NAME"]] = _Mesh([*part.nodes], [*part.solids], placing)
        elif name in ("END PART", "END INSTANCE"):
            current = instances[""]
        elif name == "NODE" and rows:
            nodes = numbers_in(rows, float).reshape(-1, len(rows.partition("\n")[0].split()))[:, :4]
            current.nodes.append(np.pad(nodes, ((0, 0), (0, 4 - nodes.shape[1]))))
        elif name == "ELEMENT" and solid and int(solid[1]) in _FORMS:
            current.solids.append(numbers_in(rows, np.int64).reshape(-1, 1 + int(solid[1])))
        if (name == "SYSTEM" and rows) or (name == "NODE" and options.get("SYSTEM", "R") != "R"):
            raise InputError("its deck gives nodes in a local system; write the deck in global axes")
        if name == "SOLID SECTION" and "ORIENTATION" in options:
            raise InputError(
                "its deck orients the material, so the report's components are in local axes; report the "
                "stress in a global system, and take that orientation out of a copy of the deck"
            )
    return {name: mesh for name, mesh in instances.items() if mesh.solids}


def _tables(report: str) -> Iterator[tuple[str, list[str], Array]]:
    """Each table's instance, the names of its columns, and its rows."""
    for found in re.finditer(
        r"(?m)^ *((?:Node|Element)\b.*)\n(?:.*\n)?-{10,} *\n((?: *\d.*(?:\n|$))+)", report
    ):
        owners = re.findall(
            r"for (?:part|region): *([^\n.]*)", report[max(found.start() - 3000, 0) : found.start()]
        )
        names = re.split(r"\s{2,}", found[1].strip())
        yield (
            owners[-1].strip().upper() if owners else "",
            names,
            numbers_in(found[2], float).reshape(-1, len(names)),
        )


def read_report(path: Path, wanted: Wanted) -> Result:
    text, named = decode(read_bytes(path, MAX_BYTES)), list[Path]()
    reports = [
        part for part in re.split(r"(?m)^(?=.*Field Output Report)", text) if re.search(r"(?m)^-{10}", part)
    ]
    labels = [
        ", ".join(" ".join(line.split()) for line in re.findall(r"(?m)^ *(?:Step|Frame): *(.*)", r))
        for r in reports
    ]
    tables = list(_tables(reports[wanted.step_among(labels)])) if reports else []
    if not tables:
        raise InputError("it is no Abaqus field report with node or element labels, so --deck does not apply")
    stem = wanted.field_among(list(tensors_among(tables[0][1])), tables[0][1][1:])
    instances = _instances(_deck_text(Path(wanted.deck), Path(wanted.deck), named))
    if not instances:
        raise InputError(f"its deck {Path(wanted.deck).name} has no solid elements (C3D)")
    points, stresses, cells = list[Array](), [], []
    for name, mesh in instances.items():
        own = [t for t in tables if t[0] == name or (len(instances) == 1 and (not name or not t[0]))]
        node_labels, first = np.vstack(mesh.nodes)[:, 0].astype(np.int64), sum(map(len, points))
        points.append(mesh.points())
        stresses.append(np.full((len(node_labels), 6), np.nan))
        per_cell: list[Array | None] = [None] * len(mesh.solids)
        if own:
            names, rows = own[0][1], np.vstack([table[2] for table in own])
            values = rows[:, tensors_among(names)[stem]]
            if at_nodes := [i for i, column in enumerate(names) if column.startswith("Node")]:
                stresses[-1] = mean_by(
                    rows_of(node_labels, rows[:, at_nodes[0]].astype(np.int64)), values, len(node_labels)
                )
            else:
                cell_labels = np.concatenate([solid[:, 0] for solid in mesh.solids])
                is_solid = np.isin(rows[:, 0], cell_labels)
                means = mean_by(
                    rows_of(cell_labels, rows[is_solid, 0].astype(np.int64)),
                    values[is_solid],
                    len(cell_labels),
                )
                per_cell = list(np.split(means, np.cumsum([len(solid) for solid in mesh.solids])[:-1]))
        cells += [(first + rows_of(node_labels, solid[:, 1:]), v) for solid, v in zip(mesh.solids, per_cell)]
    every, stress = np.vstack(points), np.vstack(stresses)
    is_per_cell = any(values is not None for _, values in cells)
    if not is_per_cell and np.isnan(stress).all():
        raise InputError(
            f"it reports on {listed({t[0] for t in tables})}, but its deck has {listed(instances)}"
        )
    blocks = [block_of(_FORMS[own.shape[1]], own, every, values) for own, values in cells]
    return Result(every, blocks, None if is_per_cell else stress, wanted.told, other_files=named)
