"""Buried cracks in cylinders: the flat plate's weight function, plus what the curvature changes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.space import Ratios, Space
from ...cracks.cylinder_embedded import flattened, from_bore
from ...cracks.embedded import plate_ratios
from ...numerics.frame import Frame
from .embedded import EmbeddedForm, between_faces
from .face import Angles
from .form import Form, Layout, first
from .polynomial import Loads

LARGEST_ENVELOPE = {"axial": 0.15, "circumferential": 0.04}


class EmbeddedCylinderForm(EmbeddedForm):
    """Its a/c takes c through the crack's centre, and its depth/t is from the inner surface."""

    base: EmbeddedForm = EmbeddedForm()
    mirrored_features = (0, 1, 2)

    def __init__(self, direction: str) -> None:
        self.direction, self.kind = direction, f"cylinder_embedded_{direction}"

    def ratios(self, crack: Any, side: str) -> Ratios:
        wall = crack.thickness / crack.inner_radius
        return plate_ratios(flattened(crack)) | {"depth/t": from_bore(crack), "t/inner_radius": wall}

    def base_ratios(self, ratios: Ratios) -> Ratios:
        place = np.minimum(ratios["depth/t"], 1 - ratios["depth/t"])
        return {"a/c": ratios["a/c"], "a/depth": ratios["a/depth"], "depth/t": place}

    def a_over_t(self, ratios: Ratios) -> Size:
        return ratios["a/depth"] * self.base_ratios(ratios)["depth/t"]

    def bend(self, ratios: Ratios) -> Size:
        """a over the radius of the crack's centre. It is negative where the frame faces the axis."""
        wall, place = ratios["t/inner_radius"], ratios["depth/t"]
        return (1 - 2 * (place > 0.5)) * self.a_over_t(ratios) * wall / (1 + place * wall)

    def derived(self, ratios: Ratios) -> Ratios:
        if self.direction == "axial":
            return {}
        return {"half_angle_deg": np.degrees(np.abs(self.bend(ratios)) / ratios["a/c"])}

    def _effects(self, ratios: Ratios) -> tuple[Size, Size, Size]:
        """Roughly what the wall's bend does to K, and what it does as a shell; and c / sqrt(R t)."""
        shape, a_over_t, wall = ratios["a/c"], self.a_over_t(ratios), ratios["t/inner_radius"]
        root = np.sqrt(wall / (1 + wall / 2))
        bulging = a_over_t / shape * root
        by_ends = shape / (shape + 0.3 * a_over_t)  # the restraint of the wall beyond them
        if self.direction == "axial":  # bulging undoes that restraint, which itself fades with the length
            as_shell = 0.3 * a_over_t * by_ends * bulging**2 / (1 + (bulging / 4) ** 2)
        else:  # the tube adds its own, however long the crack is
            as_shell = a_over_t / 2 * (by_ends + 3 * root) * bulging**2 / (1 + bulging**2)
        return np.abs(self.bend(ratios)), as_shell, bulging

    def envelope(self, ratios: Ratios) -> Any:
        """The table holds the change in K over this. It vanishes with the curvature, and with the crack."""
        (by_bend, as_shell, _), plate = self._effects(ratios), self.base_ratios(ratios)
        effect = (by_bend + as_shell) * (0.3 + 0.4 * between_faces(plate["a/depth"], plate["depth/t"])[0])
        return effect / (1 + effect / LARGEST_ENVELOPE[self.direction])

    def features(self, ratios: Ratios) -> list[Size]:
        """The side of the wall matters however slight the bend is, as a stretched shell also bends."""
        bend, shape, a_over_t = self.bend(ratios), ratios["a/c"], self.a_over_t(ratios)
        plate, (by_bend, as_shell, bulging) = self.base_ratios(ratios), self._effects(ratios)
        both, odd = between_faces(plate["a/depth"], plate["depth/t"])
        return [
            odd,
            bend,
            1.0 - 2 * (ratios["depth/t"] > 0.5),
            both,
            a_over_t,
            np.log(shape + 0.02),
            shape / (shape + a_over_t),
            np.log1p(bulging / (1 + bulging / 16)),
            by_bend / (by_bend + as_shell + 1e-30) if self.direction == "axial" else by_bend / shape,
        ]

    def over(self, ranges: Mapping[str, Sequence[float]]) -> Space:
        return self

    def frame(self, crack: Any, side: str) -> Frame:
        is_nearer = (first(from_bore(crack)) > 0.5) == (crack.surface == "outer")
        return Frame(crack.a, crack.c, crack.depth, x_sign=1.0 if is_nearer else -1.0)

    def aspect(self, frame: Frame, ratios: Ratios) -> Size:
        return 1 / ratios["a/c"]

    def stretch(self, ratios: Ratios, psi: Array) -> Size:
        return 1.0 if self.direction == "axial" else 1 + self.bend(ratios) * np.sin(np.radians(psi))

    def shapes(self, dataset: Dataset, ratios: Ratios, psi: Angles, onto: Loads | None, owner: str) -> Array:
        table, place = self.locate(dataset, "correction", ratios)
        return self.stored((table, place * np.reshape(self.envelope(ratios), (-1, 1))), psi, onto)


EMBEDDED_CYLINDER_FORMS = {way: EmbeddedCylinderForm(way) for way in ("axial", "circumferential")}


class BuriedInPipe(Layout):
    forms = tuple(EMBEDDED_CYLINDER_FORMS.values())

    def form(self, crack: Any, side: str) -> Form:
        return EMBEDDED_CYLINDER_FORMS[crack.direction]
