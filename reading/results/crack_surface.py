"""A result on the plane, or the pipe's section, that a crack lies in."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError

from .bodies import ModelAtSite
from .body_check import difference
from .site_checks import UNIT_ADVICE, wrong_hand
from .skin import Skin
from .slab import NORMAL, Sample, Source
from .tiles import Tile, grid_lines, shared_interval

# A body is compared with the model again whenever a size of its crack has changed by this share.
SIZE_STEP = 0.08


def in_plane(x: Array, y: Array) -> Array:
    return np.column_stack([x, y, np.zeros(len(x))])


def around_pipe(radius: float, outward_sign: float, x: Array, y: Array) -> Array:
    """y is arc length at `radius`, that of the cracked surface."""
    own_radius, angle = radius + outward_sign * x, y / radius
    return in_plane(outward_sign * (own_radius * np.cos(angle) - radius), own_radius * np.sin(angle))


@dataclass(eq=False)
class CrackSurface:
    """A result on the surface that one body's cracks lie in."""

    source: Source
    site: Site
    name: str
    to_space: Callable[[Array, Array], Array]
    mirror_y: bool
    length_factor: float
    skin: Skin | None
    tiles: dict[tuple[float, ...], Tile] = field(default_factory=dict)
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

    def tile(self, x: Array, y: Array, bores: tuple[float, ...]) -> Tile:
        least = max(np.ptp(x), np.ptp(y)) / 64
        key = (*shared_interval(x.min(), x.max(), least), *shared_interval(y.min(), y.max(), least), *bores)
        if key not in self.tiles:
            xs, ys = grid_lines(key[0], key[1], (0.0,)), grid_lines(key[2], key[3], bores)
            self.tiles[key] = Tile(xs, ys, self.sample(np.repeat(xs, len(ys)), np.tile(ys, len(xs))))
        return self.tiles[key]
