"""The section of a welded joint: a plate, and an attachment on two fillet welds.

x runs down from the plate's face, and z along the plate from the toe that is cracked.
"""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import WeldToeCrack
from weightfn.errors import InputError

from .presets import Preset
from .section.outline import rounded_loop
from .section.shape import Section, checked_loops
from .strips import LENGTH_OVER_WIDTH
from .triangles import Corner, Focus, PlaneMesh, triangulate

# In thicknesses. Cells of the uncracked joint shrink down to this distance from the toe, and from the rest.
NEAREST_TO_TOE, NEAREST_TO_CORNER = 1e-6, 0.02
# The attachment rises above its welds by at least this share of their height.
LEAST_RISE = 0.1


class Attachment(NamedTuple):
    """What a crack's own sizes leave open."""

    thickness: float = 0.4  # over the footprint
    height: float = 3.0  # above the plate, over the plate's thickness


USUAL = Attachment()


@dataclass(frozen=True)
class Joint:
    thickness: float
    footprint: float
    angle: float
    attachment: Attachment = USUAL

    @classmethod
    def of(cls, crack: WeldToeCrack, attachment: Attachment) -> "Joint":
        return cls(crack.thickness, crack.footprint, crack.angle, attachment)

    def __post_init__(self) -> None:
        if self.height < (1 + LEAST_RISE) * self.weld_height:
            raise InputError(
                f"with footprint/t = {self.footprint / self.thickness:g} and angle = {self.angle:g}, the "
                f"welds are {self.weld_height / self.thickness:.3g} thicknesses high, and the attachment "
                f"{self.attachment.height:g}; generate the study 'toe' with a larger joint.attachment_height"
            )

    @property
    def leg(self) -> float:
        """Of each weld, along the plate."""
        return self.footprint * (1 - self.attachment.thickness) / 2

    @property
    def weld_height(self) -> float:
        return self.leg * math.tan(math.radians(self.angle))

    @property
    def height(self) -> float:
        return self.attachment.height * self.thickness

    def flank(self, z: Array) -> Array:
        """How far the welds rise above the plate."""
        return np.interp(z, [0, self.leg, self.footprint - self.leg, self.footprint], [0, 1, 1, 0]) * (
            self.weld_height
        )

    def outline(self) -> list[tuple[float, float]]:
        """x and z, anticlockwise from the cracked toe."""
        t, toe, leg, beyond = self.thickness, self.footprint, self.leg, LENGTH_OVER_WIDTH * self.thickness
        plate = [(0.0, 0.0), (0.0, -beyond), (t, -beyond), (t, toe + beyond), (0.0, toe + beyond), (0.0, toe)]
        weld, top = -self.weld_height, -self.height
        return [*plate, (weld, toe - leg), (top, toe - leg), (top, leg), (weld, leg)]


def joint_section(joint: Joint) -> Section:
    """For a long crack."""
    corners = list(itertools.starmap(complex, joint.outline()))
    return Section(checked_loops((rounded_loop(corners, [0.0] * len(corners), 0),), False), False, 0j, 1 + 0j)


def uncracked_mesh(joint: Joint, preset: Preset) -> PlaneMesh:
    """Two outlines, which meet on the side "ligament" under the toe. The plate ends at "bottom" and "top"."""
    t, (toe, *below), above = joint.thickness, joint.outline()[:3], joint.outline()[3:]
    outlines = [
        [*map(Corner, *zip(toe, *below, (t, 0.0)), ("face", "bottom", "back", "ligament"))],
        [*map(Corner, *zip(toe, (t, 0.0), *above), ("ligament", "back", "top", *["face"] * 6))],
    ]
    foci = [Focus(*toe, NEAREST_TO_TOE * t), Focus(t, 0.0, t / 2)]
    foci += [Focus(*corner, NEAREST_TO_CORNER * t) for corner in (above[2], above[3], above[6])]
    x, z = np.transpose(joint.outline())
    area = (x @ np.roll(z, -1) - z @ np.roll(x, -1)) / 2
    return triangulate(outlines, [], foci, area, preset)
