"""The part of an ellipse that lies in a solid, and its map from a reference disc.

A point of the reference half disc is xi = rho sin(psi), eta = rho cos(psi). The ellipse, scaled by rho,
leaves the solid at the angles phi0(rho) and phi1(rho). The point then lies at

    x = a rho sin(phi),    y = c rho cos(phi),    phi = phi0 + (phi1 - phi0) psi / pi

A corner takes a quarter of the disc, and a buried crack all of it. On flat faces this is a plain `Frame`.
"""

import math
from functools import cached_property

import numpy as np

from ..arrays import Array
from .outline import Outline

# In radians: a mouth that stays this near to its axis is flat.
FLAT = 2e-4
# A crack fits if it could grow by this share without reaching another stretch of the boundary.
ROOM = 0.03


def normal_rate(a: float, c: float, phi: Array) -> Array:
    """How fast the front moves along its normal as the ellipse is scaled, d(distance)/d(rho)."""
    return a * c / np.hypot(a * np.cos(phi), c * np.sin(phi))


class ClippedEllipse:
    """`unit` is the outline's unit of length, in that of a and c. Angles are in radians, unless named."""

    def __init__(self, outline: Outline, a: float, c: float, unit: float = 1.0) -> None:
        self.outline, self.a, self.c, self.unit, self.quarters = outline, a, c, unit, outline.quarters
        self._mouths = [self._mouth(arm, way) for arm, way in zip(outline.arms, (-1, 1))]
        ends = [float(np.interp(1, rho, phi)) for rho, phi in self._mouths]
        self.start, self.end = ends or (-math.pi, math.pi)
        self._whole = self.quarters * math.pi / 2
        # A corner's psi runs toward the end that is nearer to the x axis, as it does in a plate.
        self.mirrored = self.quarters == 1 and self.start + self.end > math.pi
        self.aspect = c / a * (self.end - self.start) / self._whole  # of the reference ellipse

    def __repr__(self) -> str:
        return f"a = {self.a!r}, c = {self.c!r}"

    def _mouth(self, arm: Array, way: int) -> tuple[Array, Array]:
        """rho and phi along an arm, to its first point outside the ellipse."""
        xi, eta = arm[:, 0] * (self.unit / self.a), arm[:, 1] * (self.unit / self.c)
        rho = np.hypot(xi, eta)
        inside = slice(1 + int((rho >= 1).argmax()) if rho.max() >= 1 else None)
        from_x_axis = way * (np.arctan2(xi[inside], eta[inside]) - np.pi / 2)
        return rho[inside], np.pi / 2 + way * ((from_x_axis + 0.5) % math.tau - 0.5)

    @property
    def span_deg(self) -> tuple[float, float]:
        return round(math.degrees(self.start), 6) + 0.0, round(math.degrees(self.end), 6)

    @property
    def slenderness(self) -> float:
        """The front's length, over that of a half circle on the shorter semi-axis."""
        return float(np.hypot(*np.diff(self.front(40))).sum() / (math.pi * min(self.a, self.c)))

    @cached_property
    def is_flat(self) -> bool:
        plain = (math.pi / 2, math.pi) if self.mirrored else (0, self._whole)
        return all(np.abs(phi - own).max() < FLAT for (_, phi), own in zip(self._mouths, plain))

    def ends(self, rho: Array) -> tuple[Array, Array]:
        """phi0 and phi1."""
        if not self._mouths:
            return np.full_like(rho, -np.pi), np.full_like(rho, np.pi)
        return np.interp(rho, *self._mouths[0]), np.interp(rho, *self._mouths[1])

    def _share(self, psi: Array) -> Array:
        """Of the way from phi0 to phi1."""
        share = psi / self._whole + 0.5 * (self.quarters == 4)
        return 1 - share if self.mirrored else share

    def _psi(self, share: Array) -> Array:
        return self._whole * ((1 - share if self.mirrored else share) - 0.5 * (self.quarters == 4))

    def psi_deg(self, phi_deg: Array) -> Array:
        return np.degrees(self._psi((np.radians(phi_deg) - self.start) / (self.end - self.start)))

    def phi_deg(self, psi_deg: Array) -> Array:
        return np.degrees(self.start + (self.end - self.start) * self._share(np.radians(psi_deg)))

    def place_polar(self, rho: Array, psi: Array) -> tuple[Array, Array, Array]:
        """x and y, and the `area_ratio` there."""
        first, last = self.ends(rho)
        phi = first + (last - first) * self._share(psi)
        return (
            self.a * rho * np.sin(phi),
            self.c * rho * np.cos(phi),
            (self.end - self.start) / (last - first),
        )

    def _polar(self, x: Array, y: Array) -> tuple[Array, Array]:
        """rho, and the share of the way from phi0 to phi1, which leaves 0..1 outside the solid."""
        rho = np.hypot(x / self.a, y / self.c)
        first, last = self.ends(rho)
        from_middle = (np.arctan2(x / self.a, y / self.c) - (first + last) / 2 + np.pi) % math.tau - np.pi
        return rho, 0.5 + from_middle / (last - first)

    def holds(self, x: Array, y: Array) -> Array:
        rho, share = self._polar(x, y)
        return (rho <= 1) & (np.abs(share - 0.5) <= 0.5 + 1e-9)

    def reference(self, x: Array, y: Array) -> tuple[Array, Array]:
        """xi and eta of points on the crack."""
        rho, share = self._polar(x, y)
        psi = self._psi(share.clip(0, 1))
        return rho * np.sin(psi), rho * np.cos(psi)

    def area_ratio(self, rho: Array) -> Array:
        """A piece of the reference ellipse, over the piece of the crack that it stands for."""
        first, last = self.ends(rho)
        return (self.end - self.start) / (last - first)

    def gain(self, psi_deg: Array) -> Array:
        """K over that of the reference ellipse, under a load close to the front."""
        true = normal_rate(self.a, self.c, np.radians(self.phi_deg(psi_deg)))
        return np.sqrt(true / normal_rate(self.a, self.a * self.aspect, np.radians(psi_deg)))

    def front(self, count: int) -> tuple[Array, Array]:
        phi = np.linspace(self.start, self.end, count)
        return self.a * np.sin(phi), self.c * np.cos(phi)

    @cached_property
    def boundary(self) -> tuple[Array, Array]:
        """x and y along the front, and then back along the mouth."""
        x, y = self.front(181)
        if not self._mouths:
            return x[:-1], y[:-1]
        rho = np.linspace(1, 0, 31)[1:] ** 2
        first, last = self.ends(rho)
        rho, phi = np.append(rho, rho[-2::-1]), np.append(last, first[-2::-1])
        return np.append(x, self.a * rho * np.sin(phi)), np.append(y, self.c * rho * np.cos(phi))

    @property
    def area(self) -> float:
        rho = (np.arange(400) + 0.5) / 400
        first, last = self.ends(rho)
        return float(self.a * self.c * np.mean(rho * (last - first)))

    @property
    def mouth_length(self) -> float:
        x, y = self.boundary
        return float(np.hypot(np.diff(x[180:], append=x[0]), np.diff(y[180:], append=y[0])).sum())

    @cached_property
    def far_sides(self) -> Array:
        """(sides, 2 ends, 2): all of the boundary but the mouth, and what runs straight on from it."""
        sides, ring = self.outline.sides * self.unit, len(self.outline.rings[0])
        far = np.ones(len(sides), bool)
        if self.outline.on_boundary:
            rho = np.hypot(*(sides[:ring] / [self.a, self.c]).T).T  # (sides, 2 ends)
            back, on = self.outline._stretch_ends
            outward, homeward = rho[:on, 1] > rho[:on, 0], rho[back:, 0] > rho[back:, 1]
            far[:on] &= ~np.logical_and.accumulate(outward)
            far[back:ring] &= ~np.logical_and.accumulate(homeward[::-1])[::-1]
        return sides[far]

    def obstacle(self) -> Array | None:
        """A point of the boundary that keeps this crack from fitting, if there is one."""
        grown = ClippedEllipse(self.outline, (1 + ROOM) * self.a, (1 + ROOM) * self.c, self.unit)
        for (rho, _), arm in zip(grown._mouths, self.outline.arms):
            if rho[-1] < 1 or (np.diff(rho) < -1e-12).any():
                return arm[int(np.argmax(np.append(np.diff(rho) < -1e-12, True)))] * self.unit
        start, end = (grown.far_sides / [grown.a, grown.c]).swapaxes(0, 1)
        side = end - start
        nearest = np.clip(-np.sum(start * side, axis=1) / np.sum(side**2, axis=1), 0, 1)[:, None]
        points = np.vstack([start + nearest * side, start]) * [grown.a, grown.c]
        within = points[grown.holds(*points.T)]
        return within[np.hypot(*(within / [self.a, self.c]).T).argmin()] if len(within) else None


def largest_fit(outline: Outline, a_over_c: float, unit: float = 1.0) -> float:
    """The largest a of this shape that fits."""
    size = unit * float(np.ptp(outline.sides, axis=(0, 1)).max()) * max(1.0, a_over_c)
    low, high = math.log(1e-7 * size), math.log(2 * size)
    for _ in range(26):
        a = math.exp(middle := (low + high) / 2)
        fits = ClippedEllipse(outline, a, a / a_over_c, unit).obstacle() is None
        low, high = (middle, high) if fits else (low, middle)
    return math.exp(low)
