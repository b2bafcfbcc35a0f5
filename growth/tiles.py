"""K of a stage's cracks from polynomials on tiles of their sizes. A tile is made when a crack first enters it."""

import itertools
import warnings
from dataclasses import dataclass, field

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import warnings_apart
from weightfn.numerics.patches import Patch, fit_patch

from .stage import Stage

# By the number of sizes that change: the polynomials' degree, and the cracks from which tiles pay.
DEGREES, WORTH = {1: 7, 2: 6, 3: 4}, {1: 30, 2: 120, 3: 1200}
# Of each load's largest K on the front. A life goes as K to a power of about 3, and errors partly cancel.
TOLERANCE = 1e-3
# The side of a whole tile, in the logarithm of a size, and how often a tile may be halved.
SIDE, MOST_HALVINGS = 1.0, 8


@dataclass
class _Tile:
    low: Array
    high: Array
    halvings: int = 0
    patch: Patch | None = None
    halves: list["_Tile"] = field(default_factory=list)
    axis: int = 0  # across which it is halved
    is_made: bool = False


class Tiles:
    """For cracks that share a body. Where no polynomial holds the tolerance, K is taken directly."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._tiles, count = stage, dict[int, _Tile](), len(stage.paths)
        # Along a and the shape c/a, the limits of a dataset are mostly straight.
        self._to_place = np.eye(count)
        if stage.paths[0][-1] == "a" and count > 1:
            self._to_place[0, 1] = -1
        self._to_state = np.linalg.inv(self._to_place)
        nodes = (1 - np.cos(np.linspace(0, np.pi, 2 * DEGREES[count] + 1))) / 2
        self._lattice = np.array(list(itertools.product(nodes, repeat=count)))

    def _direct(self, places: Array) -> Array:
        return self._stage.values(np.zeros(len(places), int), places @ self._to_state)

    def _make(self, tile: _Tile, places: Array) -> None:
        """`places` are those of cracks in the tile, and so within the stage's edges."""
        lattice = (tile.low + self._lattice * (tile.high - tile.low)) @ self._to_state
        stage, rows = self._stage, np.zeros(len(lattice), int)
        inside = lattice[(stage.margins(rows, lattice) >= 0).all(axis=1)]
        anchor = (inside if len(inside) else places @ self._to_state).mean(axis=0)
        if (stage.margins(rows[:1], anchor[None]) < 0).any():
            anchor = places[0] @ self._to_state
        points = stage.pulled_back(rows, np.tile(anchor, (len(lattice), 1)), lattice) @ self._to_place
        # A tile reaches sizes that no crack may ever have, so what is said of those is not passed on.
        with warnings.catch_warnings(action="ignore"), warnings_apart():
            patch = fit_patch(points, lambda some: self._direct(points[some]), DEGREES[len(anchor)])
        tile.is_made = True
        if len(inside) and self._holds(patch, points):
            tile.patch = patch
        elif tile.halvings < MOST_HALVINGS:
            tile.axis = self._roughest_axis(tile, patch)
            middle = np.where(np.arange(len(anchor)) == tile.axis, (tile.low + tile.high) / 2, np.nan)
            tile.halves = [
                _Tile(tile.low, np.fmin(tile.high, middle), tile.halvings + 1),
                _Tile(np.fmax(tile.low, middle), tile.high, tile.halvings + 1),
            ]

    def _holds(self, patch: Patch, points: Array) -> bool:
        if np.isnan(patch.miss).any():
            return False
        loads, count = len(self._stage.stresses.by_face), self._stage.points
        sizes = np.abs(patch(points)[:, : loads * count]).reshape(len(points), loads, count).max(axis=2)
        misses = patch.miss[: loads * count].reshape(loads, count).max(axis=1)
        return bool((misses <= TOLERANCE * np.quantile(sizes, 0.1, axis=0)).all())

    def _roughest_axis(self, tile: _Tile, patch: Patch) -> int:
        sides = tile.high - tile.low
        if np.isnan(patch.miss).any() or sides.max() > 7 * sides.min():
            return int(sides.argmax())
        return int(patch.roughness().argmax())

    def _fill(self, tile: _Tile, places: Array, rows: Array, parts: list[tuple[Array, Array]]) -> None:
        if not len(rows):
            return
        if not tile.is_made:
            self._make(tile, places[rows])
        if not tile.halves:
            parts.append((rows, (tile.patch or self._direct)(places[rows])))
            return
        is_low = places[rows, tile.axis] < tile.halves[0].high[tile.axis]
        self._fill(tile.halves[0], places, rows[is_low], parts)
        self._fill(tile.halves[1], places, rows[~is_low], parts)

    def values(self, rows: Array, state: Array) -> Array:
        """As `Stage.values` gives them."""
        places, parts = state @ self._to_place, list[tuple[Array, Array]]()
        corners = np.floor(places / SIDE)
        keys = (corners @ 1000.0 ** np.arange(places.shape[1])).astype(int)
        order = np.argsort(keys, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if (key := int(keys[own[0]])) not in self._tiles:
                self._tiles[key] = _Tile(SIDE * corners[own[0]], SIDE * (corners[own[0]] + 1))
            self._fill(self._tiles[key], places, own, parts)
        values = np.empty((len(state), parts[0][1].shape[1]))
        for own, part in parts:
            values[own] = part
        return values
