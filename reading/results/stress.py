"""A result's stress as a term: z . stress . z on the crack's own surface."""

import copy
import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.cylinder import radius_at
from weightfn.cracks.many import CrackArray
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.stresses.term import Term
from weightfn.units import LENGTHS

from .crack_surface import CrackSurface, around_pipe, in_plane
from .site_checks import check_body
from .sites import FoundSite
from .skin import ModelView, Skin
from .slab import NORMAL, Source, as_matrices
from .tiles import Tile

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
        self, surface: CrackSurface, tiles: list[Tile], bores: tuple[float, ...], around: float = 0.0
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
        self._surfaces: dict[tuple[object, ...], CrackSurface] = {}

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

    def _surface_of(self, crack: Crack | None) -> CrackSurface:
        site, pipe = self._site_of(crack), (crack and family_of(crack).arc(crack)) or ()
        if (site, pipe) not in self._surfaces:
            if site not in self._sources and self._source_at:
                self._sources[site] = self._source_at(site)
            to_space = partial(around_pipe, *pipe) if pipe else in_plane
            self._surfaces[site, pipe] = CrackSurface(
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
        around = math.pi * radius_at(crack, 0) if surface.to_space is not in_plane else 0.0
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

    def _check_body(self, surface: CrackSurface, crack: Crack) -> None:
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

    def _check_stress(self, surface: CrackSurface, stress: Array, doubt: Array) -> None:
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
