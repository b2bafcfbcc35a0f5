"""Measuring a model about a site: its wall and width, and whether it is a bar, a pipe or a holed plate."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.model_body import Hole, ModelBody, Pipe
from weightfn.cracks.site import Site

from .section import BESIDE, HAIR, Circle, Section, section_beside
from .skin import Skin

# Of the wall: how far two circles' centres may lie apart in a pipe.
CONCENTRIC = 0.05
# A model shows that it is flat along z if it is straight there over this many walls.
FLAT_OVER = 0.25


def _holding(spans: Array, at: float) -> int | None:
    return next((row for row, (low, high) in enumerate(spans) if low <= at <= high), None)


def _pipe(near: Circle | None, far: Circle | None, wall: float, direction: str) -> Pipe | None:
    if not (near and far):
        return None
    # The centre of a short arc is ill fixed, so it is judged against the radius too.
    if abs(near.centre - far.centre) > CONCENTRIC * wall + 0.01 * far.radius:
        return None
    inner = min(near.radius, far.radius)
    return Pipe(inner, direction, "inner" if near.centre.real < 0 else "outer")


class ModelAtSite:
    """The sections of a model through a site, in the site's axes. `factor` converts the model's lengths."""

    def __init__(
        self, skin: Skin, site: Site, probe: tuple[float, float], factor: float = 1.0, mirror_y: bool = False
    ) -> None:
        """`probe` is an x and a y that lie in the material."""
        self._skin, self._axes, self._mirror_y = skin, site.axes, mirror_y
        self._local = site.from_model(skin.points) * factor
        self.reach = float(np.linalg.norm(self._local, axis=1).max())  # of the model from the site
        nearest = np.linalg.norm(self._local - [*probe, 0], axis=1).argmin()
        self.cell = factor * float(skin.cell[skin.around(nearest[None])].min(initial=skin.cell.max()))
        self.cell = min(self.cell, 4 * abs(probe[0]) or self.cell)  # a long cell may span the wall many times
        self._probe = probe[0], probe[1] or BESIDE * self.cell  # a half model ends at y = 0
        self.section = section_beside(skin, self._local, site.axes, self.cell, self._probe)

    def holds(self, x: Array, y: Array) -> Array:
        return self.section.holds(x, np.abs(y) if self._mirror_y else y)

    def is_on_a_facet(self, x: Array, y: Array) -> Array:
        return self.section.is_on_a_facet(x, np.abs(y) if self._mirror_y else y)

    @cached_property
    def _lengthwise(self) -> Section:
        """In x and z, through the probe."""
        swap = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
        return Section(self._skin, self._local @ swap.T, swap @ self._axes, -self._probe[1])

    def _along_y(self, x: float) -> Array:
        spans = self.section.spans(x, HAIR * self.cell, along_v=True)[0]
        if not self._mirror_y or not len(spans := spans[spans[:, 1] > 0]):
            return spans
        if spans[0, 0] > 3 * HAIR * self.cell:
            return np.vstack([-spans[::-1, ::-1], spans])
        return np.vstack([-spans[:0:-1, ::-1], [[-spans[0, 1], spans[0, 1]]], spans[1:]])

    def _hole(self, wall: float) -> Hole | None:
        """If there is a gap about the x axis."""
        spans = self._along_y(wall / 2)
        right = int(np.searchsorted(spans[:, 0], 0))
        if not 0 < right < len(spans) or spans[right - 1, 1] > 0:
            return None
        (left_edge, left_bore), (right_bore, right_edge) = spans[right - 1 : right + 1].tolist()
        return Hole((right_bore - left_bore) / 2, wall, right_edge - left_edge, -(left_edge + right_edge) / 2)

    def _along_z(self, body: ModelBody) -> ModelBody:
        """With what the section along z shows of a body whose own section is a rectangle."""
        section, wall = self._lengthwise, body.bottom - body.top
        for level in (HAIR * self.cell, -HAIR * self.cell):  # a half model lies on one side
            spans, pieces = section.spans(level, HAIR * self.cell)
            if (row := _holding(spans, self._probe[0])) is not None:
                break
        else:
            return body
        near, far = pieces[row].tolist()
        if section.is_straight(near, 2 * wall) and section.is_straight(far, 2 * wall):
            length = np.ptp(section.ends[section.stretches == section.stretches[near]].imag)
            if not (section.circle(near) and section.circle(far)):
                return replace(body, is_flat_along_z=bool(length > FLAT_OVER * wall))
        bore = section.circle(near)
        if pipe := _pipe(bore, section.circle(far), wall, "axial"):
            return replace(body, pipe=pipe)
        is_across = bore and row and section.stretches[pieces[row - 1, 1]] == section.stretches[near]
        if bore and is_across and section.is_straight(far, bore.radius + wall):
            (other_edge, other_bore), axis = spans[row - 1].tolist(), bore.centre.real
            width, offset = body.bottom - other_edge, axis - (body.bottom + other_edge) / 2
            return replace(
                body, bore=Hole((body.top - other_bore) / 2, body.right - body.left, width, offset)
            )
        return body

    def body(self) -> ModelBody | None:
        """None if the probe lies outside the section."""
        (x, y), section = self._probe, self.section
        (spans, pieces), across = section.spans(y, HAIR * self.cell), self._along_y(x)
        row, column = _holding(spans, x), _holding(across, y)
        if row is None or column is None:
            return None
        (top, bottom), (left, right) = spans[row].tolist(), across[column].tolist()
        body, (near, far) = ModelBody(top, bottom, left, right, bottom), pieces[row].tolist()
        outline, lengthwise = section.circle(near), self._along_z(body)
        curved = replace(body, is_flat_along_z=lengthwise.is_flat_along_z)
        if outline and section.stretches[near] == section.stretches[far]:
            return replace(curved, bottom=2 * outline.radius, is_bar=True)
        if pipe := _pipe(outline, section.circle(far), body.bottom, "circumferential"):
            return replace(curved, pipe=pipe)
        return replace(lengthwise, hole=self._hole(body.bottom))
