"""A result's stress as a term: z . stress . z on the crack's own surface."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.cylinder import radius_at
from weightfn.cracks.many import CrackArray
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.stresses.tables import StressGrid
from weightfn.stresses.term import Term
from weightfn.units import LENGTHS

from .bodies import ModelAtSite
from .body_check import difference
from .site_checks import UNIT_ADVICE, check_body, wrong_hand
from .sites import FoundSite
from .skin import ModelView, Skin
from .slab import NORMAL, Sample, Source, as_matrices

# The stress is sampled once on a grid around each size of crack, with this many lines each way; and more
# that close in on the surface, from this share of the grid's side.
LINES, CLOSE_LINES, CLOSEST = 81, 22, 3e-4
# Where it is rough, a rule's panels end on every so many of those lines.
TABLE_STEP = 5
# Of the largest normal stress on the crack: the error that a cell may have, and the shear that is large.
MOST_DOUBT, MOST_SHEAR = 0.05, 0.3
# Along a long crack, a result's noise may be this share of its largest stress.
NOISE = 0.03
SITE_ADVICE = (
    "say where the crack lies in it: --site 1 (site=1) is its highest peak of stress, --at (at=) a point "
    "of its surface, and --at, --into and --normal (site=Site(at, into, normal)) any place"
)
# A body is compared with the model again whenever a size of its crack has changed by this share.
SIZE_STEP = 0.08


def _in_plane(x: Array, y: Array) -> Array:
    return np.column_stack([x, y, np.zeros(len(x))])


def _around_pipe(radius: float, outward_sign: float, x: Array, y: Array) -> Array:
    """y is arc length at `radius`, that of the cracked surface."""
    own_radius, angle = radius + outward_sign * x, y / radius
    return _in_plane(outward_sign * (own_radius * np.cos(angle) - radius), own_radius * np.sin(angle))


def _lines(low: float, high: float, surfaces: tuple[float, ...]) -> Array:
    close = np.add.outer(surfaces, np.outer([-1, 1], (high - low) * np.geomspace(CLOSEST, 0.08, CLOSE_LINES)))
    lines = np.concatenate([np.linspace(low, high, LINES), surfaces, close.ravel()])
    return np.unique(lines[(lines >= low) & (lines <= high)])


def _box(low: float, high: float, least: float) -> tuple[float, float]:
    """An interval that holds this one, and that those of about its size and place share."""
    side = 2.0 ** math.ceil(math.log2(max(high - low, least)) - 1e-9)
    if low < 0 < high and min(-low, high) > 0.3 * side / 2:
        reach = 2.0 ** math.ceil(math.log2(max(-low, high)) - 1e-9)
        return -reach, reach
    start = math.floor(4 * low / side + 1e-9) * side / 4
    return start, start + side * (1 if start + side >= high else 1.25)


class _Tile:
    """The normal stress on a grid, and what the checks need there."""

    def __init__(self, x: Array, y: Array, sample: Sample) -> None:
        from scipy.ndimage import distance_transform_edt

        shape, stress = (len(x), len(y)), sample.stress
        is_off = (sample.gap > 1).reshape(shape)
        self.is_doubtful = is_off | np.isnan(stress[:, NORMAL]).reshape(shape)
        nearest = tuple(distance_transform_edt(self.is_doubtful, return_distances=False, return_indices=True))
        self.x, self.y, self.doubt = x, y, sample.doubt.reshape(shape)
        self.stress = np.nan_to_num(stress).reshape(*shape, 6)[nearest]
        self.normal = StressGrid(x, y, self.stress[..., NORMAL], extend="hold")
        self.has_nan = bool((self.is_doubtful & ~is_off).any())

    def holds(self, x: Array, y: Array) -> bool:
        slack = 1e-9 * (self.x[-1] - self.x[0])
        ends = (self.x[0], x.min()), (x.max(), self.x[-1]), (self.y[0], y.min()), (y.max(), self.y[-1])
        return all(low <= high + slack for low, high in ends)

    def around(self, x: Array, y: Array) -> tuple[Array, Array]:
        """(4, points) each: the indices of the nodes around points."""
        i, j = (lines.searchsorted(at).clip(1, len(lines) - 1) for lines, at in ((self.x, x), (self.y, y)))
        return i - np.array([[0], [0], [1], [1]]), j - np.array([[0], [1], [0], [1]])


@dataclass(eq=False)
class _Surface:
    """A result on the surface that one body's cracks lie in."""

    source: Source
    site: Site
    name: str
    to_space: Callable[[Array, Array], Array]
    mirror_y: bool
    length_factor: float
    skin: Skin | None
    tiles: dict[tuple[float, ...], _Tile] = field(default_factory=dict)
    checked: dict[str, list[tuple[str, type[Warning]]]] = field(default_factory=dict)
    models: dict[tuple[float, ...], ModelAtSite] = field(default_factory=dict)
    differences: dict[tuple[object, ...], str] = field(default_factory=dict)

    def difference(self, crack: Crack) -> str:
        """Between the crack's body and the model's section, if K would feel it."""
        family = family_of(crack)
        if (
            self.skin is None
            or not len(self.skin.triangles)
            or (family.is_plane and family.body_dataset(crack))
        ):
            return ""
        steps = [
            round(math.log(abs(size)) / SIZE_STEP) if 0 < abs(size) < math.inf else size
            for size in family.own_sizes(crack).values()
        ]
        if (key := (family.name, repr(family.body(crack)), *steps)) not in self.differences:
            # The probe lies on the crack. It stays where it is over a wide range of sizes.
            xs, y = family.outline(crack)[0], family.wall_line(crack)[0]
            probe = float(xs.min() + xs.max()) / 2, y
            place = (*(own and round(math.log(abs(own))) for own in probe), math.copysign(1, y))
            if place not in self.models:
                self.models[place] = ModelAtSite(
                    self.skin, self.site, probe, self.length_factor, self.mirror_y
                )
            self.differences[key] = difference(self.models[place], crack, self.site, self.length_factor)
        return self.differences[key]

    def sample(self, x: Array, y: Array) -> Sample:
        return self.source.sample(self.to_space(x, np.abs(y) if self.mirror_y else y))

    def exact(self, x: ArrayLike, y: ArrayLike) -> Array:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if not xs.size:
            return xs
        sample = self.sample(xs.ravel(), ys.ravel())
        if (is_off := sample.gap > 1).any():
            raise self._off_the_mesh(xs.ravel(), ys.ravel(), is_off)
        for row in np.flatnonzero(~np.isfinite(sample.stress).all(axis=1)):
            raise InputError(
                f"{self.name}: the stress is missing, or NaN, in the cell at "
                f"{self._in_model(xs.flat[row], ys.flat[row])}; "
                "export it for all the cells around the crack"
            )
        return sample.stress[:, NORMAL].reshape(xs.shape)

    def _in_model(self, x: float, y: float) -> str:
        return written(
            self.site.to_model(self.to_space(np.array([x]), np.array([y]))[0] / self.length_factor), 5
        )

    def _off_the_mesh(self, x: Array, y: Array, is_off: Array) -> InputError:
        row, (low, high) = int(np.where(is_off, np.hypot(x, y), -1).argmax()), self.source.box
        if is_off.all() and self.source.has_shell_near(0):
            return InputError(
                f"{self.name}: the site is on a shell or a beam, or off the mesh, and only solid "
                f"cells are read; "
                "for a shell, give its stresses as --membrane and --bending"
            )
        advice = f"{UNIT_ADVICE}, and that the body is the one that `weightfn sites` names"
        if (y[is_off] < 0).all() and not (self.sample(x, np.abs(y)).gap > 1).any():
            advice = "if it is a half model, use --mirror-y (mirror_y=True); or else check the site"
        elif not (self.sample(x, -y).gap > 1).any():
            advice = wrong_hand(self.site)
        elif is_off.mean() > 0.5 and (self.sample(-x, y).gap <= 1).mean() > 0.5:
            advice = f"into = {written(self.site.into)} leads out of the model, so turn it round"
        return InputError(
            f"{self.name}: the crack lies off the mesh at x = {x[row] + 0:.4g}, y = "
            f"{round(y[row], 12) + 0:.4g}, which "
            f"is {self._in_model(x[row], y[row])} in a model that spans {written(low, 5)} to "
            f"{written(high, 5)}; {advice}"
        )

    def tile(self, x: Array, y: Array, bores: tuple[float, ...]) -> _Tile:
        least = max(np.ptp(x), np.ptp(y)) / 64
        key = (*_box(x.min(), x.max(), least), *_box(y.min(), y.max(), least), *bores)
        if key not in self.tiles:
            xs, ys = _lines(key[0], key[1], (0.0,)), _lines(key[2], key[3], bores)
            self.tiles[key] = _Tile(xs, ys, self.sample(np.repeat(xs, len(ys)), np.tile(ys, len(xs))))
        return self.tiles[key]


def _over_face(x: Array, y: Array) -> tuple[Array, Array]:
    """Points on an outline, and on rings within it."""
    if len(x) < 20:
        x, y = (
            np.interp(np.linspace(0, len(at), 60), np.arange(len(at) + 1), np.append(at, at[0]))
            for at in (x, y)
        )
    shares = np.array([[1], [0.8], [0.55], [0.25]])
    inner_x, inner_y = ((at.mean() + shares * (at[::3] - at.mean())).ravel() for at in (x, y))
    return np.append(inner_x, x[-1]), np.append(inner_y, y[-1])


class _OnCrack(Term):
    """It is smooth but for the kinks between cells, which matter far less than the mesh's own error."""

    grain, holds_beyond_data = 0.03, True
    _depths: Array | None = None  # at which the panels of a rule end, once it has been found rough

    def __init__(
        self, surface: _Surface, tiles: list[_Tile], bores: tuple[float, ...], around: float = 0.0
    ) -> None:
        self._surface, self._tiles, self._bores, self._around = surface, tiles, bores, around

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        return self._surface.exact(x, y)

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        self._surface.exact(x, y)

    def values_at(self, x: Array, y: Array | float) -> Array:
        xs, ys = np.broadcast_arrays(x, y)
        if len(self._tiles) > 1 and ys.min() < 0 < ys.max():  # the two sides of a hole
            values = np.empty(xs.shape)
            for side in (ys < 0, ys >= 0):
                values[side] = self.values_at(xs[side], ys[side])
            return values
        tile = next((tile for tile in self._tiles if tile.holds(xs, ys)), None)
        return (tile or self._surface.tile(xs, ys, self._bores)).normal.values_at(x, y)

    def breaks(self) -> tuple[Array, Array] | None:
        return None if self._depths is None else (self._depths, np.empty(0))

    def _as_table(self) -> Term:
        """Searching its grid for kinks would find hundreds, and take a minute for each K in a part."""
        table = copy.copy(self)
        table._depths = np.unique(np.concatenate([tile.x[::TABLE_STEP] for tile in self._tiles]))
        return table

    def _varies_along(self, top: float, bottom: float) -> bool:
        reach = self._around or 10 * bottom
        x, y = (
            at.ravel()
            for at in np.meshgrid(
                top + (bottom - top) * np.linspace(0.02, 0.98, 7), np.linspace(-reach, reach, 25)
            )
        )
        sample = self._surface.sample(x, y)
        values = np.where(sample.gap <= 1, sample.stress[:, NORMAL], np.nan).reshape(25, 7)
        return bool(np.nanmax(np.abs(values - values[12])) > NOISE * np.nanmax(np.abs(values)))


class ResultStress(Term):
    """The stress normal to a crack, from a 3D result. `source` says how it was read."""

    def __init__(
        self,
        source_at: Callable[[Site], Source],
        site: Site | None,
        name: str,
        unit: str,
        factor: float,
        mirror_y: bool,
        skin: Skin | None = None,
    ) -> None:
        """`unit` is the file's unit of length, and `factor` that in the working unit."""
        self.site, self.source, self._name = site, name, name
        self._unit, self._factor, self._mirror_y = unit, factor, mirror_y
        self._skin = skin
        self.found: FoundSite | None = None  # if the site was sought
        # With a site, all but the cells on the crack's plane are let go.
        self._sources = {} if site is None else {site: source_at(site)}
        self._source_at = source_at if site is None else None
        self._surfaces: dict[tuple[object, ...], _Surface] = {}

    @property
    def description(self) -> str:  # type: ignore[override]
        return self.source

    def _site_of(self, crack: Crack | None) -> Site:
        if self.site is not None:
            return self.site
        shape = None if crack is None else family_of(crack).own_shape(crack)
        if shape is None or shape.site is None:
            raise InputError(f"{self._name} is a 3D result; {SITE_ADVICE}")
        at = np.multiply(shape.site.at, LENGTHS[shape.length_unit] / LENGTHS[self._unit])
        return Site(at, shape.site.into, shape.site.normal)

    def _surface_of(self, crack: Crack | None) -> _Surface:
        site, pipe = self._site_of(crack), (crack and family_of(crack).arc(crack)) or ()
        if (site, pipe) not in self._surfaces:
            if site not in self._sources and self._source_at:
                self._sources[site] = self._source_at(site)
            to_space = partial(_around_pipe, *pipe) if pipe else _in_plane
            self._surfaces[site, pipe] = _Surface(
                self._sources[site], site, self._name, to_space, self._mirror_y, self._factor, self._skin
            )
        return self._surfaces[site, pipe]

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        """In the crack's plane, where y is straight."""
        return self._surface_of(None).exact(x, y)

    def _on(self, crack: Crack) -> _OnCrack:
        family, surface = family_of(crack), self._surface_of(crack)
        bores = family.bores(crack)
        faces = [_over_face(*face) for face in family.faces(crack)]
        if not surface.tiles:  # before any grid is made for a crack that may lie nowhere near the mesh
            surface.exact(*np.hstack(faces))
        tiles = [surface.tile(*face, bores) for face in family.faces(crack)]
        nodes = [tile.around(*face) for tile, face in zip(tiles, faces)]
        for tile, face, own in zip(tiles, faces, nodes):
            if tile.has_nan or tile.is_doubtful[own].any():
                surface.exact(*face)
        self._check_body(surface, crack)
        stress, doubt = (
            np.concatenate([getattr(t, name)[i[0], j[0]] for t, (i, j) in zip(tiles, nodes)])
            for name in ("stress", "doubt")
        )
        self._check_stress(surface, stress, doubt)
        around = math.pi * radius_at(crack, 0) if surface.to_space is not _in_plane else 0.0
        return _OnCrack(surface, tiles, bores, around)

    def _model(self, crack: Crack) -> ModelView | None:
        if self._skin is None:
            return None
        return ModelView(self._skin, self._site_of(crack), self._factor, self._unit, self._name)

    def _span_on(self, crack: Crack) -> tuple[float, float]:
        values = self._on(crack).values_at(
            *np.hstack([_over_face(*face) for face in family_of(crack).faces(crack)])
        )
        return float(values.min()), float(values.max())

    def _check_body(self, surface: _Surface, crack: Crack) -> None:
        """Once for each body. What it had to say is said again at each use."""
        key = repr(family_of(crack).body(crack))
        if key not in surface.checked:
            size = self._factor * float(np.linalg.norm(np.ptp(surface.source.box, axis=0)))
            with collected_warnings() as told:
                check_body(surface.source, surface.to_space, crack, surface.site, self._name, size)
            surface.checked[key] = told
        for message, category in surface.checked[key]:
            warn(message, category)
        if found := surface.difference(crack):
            warn(f"{self._name}: {found}", InputWarning, topic=f"body {self._name}")

    def _check_stress(self, surface: _Surface, stress: Array, doubt: Array) -> None:
        largest, name = np.abs(stress[:, NORMAL]).max(), self._name
        shear = np.hypot(stress[:, 4], stress[:, 5])
        if not stress.any():
            warn(
                f"{name}: the stress on the crack is zero; check --step, as a first step is often unloaded",
                InputWarning,
            )
        if np.isinf(doubt).any():
            warn(
                f"{name}: the mesh is too coarse: one cell spans the wall, and has one value of stress, so "
                "bending is lost and K may be far too low. Export the stress at the nodes or at several "
                "integration points of each cell, or use more layers",
                topic=f"coarse {name}",
            )
        elif doubt.max() > MOST_DOUBT * max(largest, 0.1 * np.abs(stress).max()):
            warn(
                f"{name}: the mesh is too coarse for the stress over the crack, which may be about "
                f"{doubt.max() / (largest or doubt.max()):.0%} off in places; refine the mesh there",
                topic=f"coarse {name}",
            )
        if shear.mean() > MOST_SHEAR * np.abs(stress[:, NORMAL]).mean() + 1e-6 * np.abs(stress).max():
            direction = np.linalg.eigh(as_matrices(stress.mean(axis=0)))[1][:, -1] @ surface.site.axes
            direction *= np.sign(direction[np.abs(direction).argmax()])
            warn(
                f"{name}: the shear on the crack's plane reaches {shear.max():.3g}, beside a normal "
                f"stress of "
                f"{largest:.3g}, and K is mode I alone. The largest principal stress there runs along "
                f"{written(direction.round(3))}; a crack normal to that may be worse",
                InputWarning,
                topic=f"shear {name}",
            )

    def on_many(self, cracks: CrackArray) -> Term | None:
        """Each size of crack has its own grid, so they are taken one at a time."""
        return None
