"""Whether K in a crack's body is that in the model, whose section near the crack may be another.

Two things are added up. The first is exact: K of the same crack in the catalogue's body that the model
resembles. The second is an estimate for the material that this body has and the model lacks, or the reverse.
The field of a crack falls as 1/r^3, so its energy per unit of the section falls as 1/r^5:

    change in K = INFLUENCE * integral over that material of  area b / ((d + b)^3 (d + L)^2)

Here d is the distance from the crack, and b and L are its shorter and its longer reach.
"""

import math
from typing import Any

import numpy as np

from weightfn.api import sif
from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.model_body import ModelBody, same_crack_in
from weightfn.cracks.polygons import box, signed_area
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError, collected_warnings

from .bodies import ModelAtSite

MOST_CHANGE = 0.02
# An order of magnitude, and no fit. It leaves room for the bending of a section by a crack at its surface.
INFLUENCE = 0.35
# The section is compared at this many lines each way, up to this many times the crack's reach from it.
LINES, REACH = 90, 12.0
# Of the crack's shorter reach: a site may miss the surface by this much, which has a check of its own.
MOUTH = 0.04
# Of its radius. Beside an open hole the stress falls by 2% over this distance.
BORE_WITHIN = 0.008
FRONT_SHARES = np.array([0.03, 0.15, 0.3, 0.5, 0.7, 0.85, 0.97])
OWN_STUDY = "`weightfn study part` makes a weight function for the part itself"


def in_plane(crack: Crack, x: Array, y: Array) -> tuple[Array, Array]:
    """y may be arc length around a pipe."""
    if not (arc := family_of(crack).arc(crack)):
        return x, y
    radius, angle = arc.radius + arc.outward * x, y / arc.radius
    return arc.outward * (radius * np.cos(angle) - arc.radius), radius * np.sin(angle)


def _within(rings: list[Array], x: Array, y: Array) -> Array:
    """(x, y) on a grid, for polygons with the material on their left."""
    far = 10 * max(np.abs(x).max(), np.abs(y).max())
    start, end = (
        np.vstack([np.roll(r, step, 0) for r in rings]).clip(-1e6 * far, 1e6 * far) for step in (0, -1)
    )
    rises = (end[:, 1] > y[:, None]).astype(int) - (start[:, 1] > y[:, None])
    line, side = np.nonzero(rises)
    share = (y[line] - start[side, 1]) / (end[side, 1] - start[side, 1])
    beyond = x.searchsorted(start[side, 0] + share * (end[side, 0] - start[side, 0]))
    winding = np.zeros((len(x) + 1, len(y)))
    np.add.at(winding, (beyond, line), -rises[line, side])
    return np.cumsum(winding, axis=0)[:-1] > 0


def _lines(low: float, high: float, near: float, far: float) -> tuple[Array, Array]:
    """Middles and widths of strips that are even over a span, and widen beyond it."""
    beyond = near * np.sinh(np.linspace(0, math.asinh(far / near), LINES // 3 + 1)[1:])
    edges = np.concatenate([low - beyond[::-1], np.linspace(low, high, LINES // 3), high + beyond])
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def misfit(model: ModelAtSite, crack: Crack, section: list[Array] | None = None) -> float:
    """The estimate of the change in K, for the material in which the crack's body and the model differ."""
    from scipy import ndimage
    from scipy.spatial import KDTree

    family = family_of(crack)
    if not family.varies_along_y:
        return 0.0
    changes = []
    for area in family.cracked_area(crack):
        low, high = area.min(axis=0), area.max(axis=0)
        shorter, longer = float((high - low).min()), float(max((high - low).min(), (high - low).max() / 2))
        (x, dx), (y, dy) = (_lines(*ends, 0.1 * shorter, REACH * longer) for ends in zip(low, high))
        grid = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
        u, v = in_plane(crack, grid[..., 0], grid[..., 1])
        on_crack, in_model = _within([area], x, y), model.holds(u.ravel(), v.ravel()).reshape(u.shape)
        if arc := family.arc(crack):  # beyond the axis, and past half way round, lies the same wall again
            in_model &= (arc.radius + arc.outward * x > 0)[:, None] & (np.abs(y) < math.pi * arc.radius)
        # Only what joins the crack within its plane counts, and not another wall or flange.
        pieces = [
            ndimage.label(own)[0] for own in (in_model, _within(section or family.cross_section(crack), x, y))
        ]
        theirs, ours = (np.isin(own, own[on_crack & (own > 0)]) for own in pieces)
        differs = (theirs != ours) & (np.abs(x) > MOUTH * shorter)[:, None]
        differs[differs] = ~model.is_on_a_facet(u[differs], v[differs])
        distance = KDTree(grid[on_crack]).query(grid[differs])[0]
        energy = abs(signed_area(area)) * shorter / ((distance + shorter) ** 3 * (distance + longer) ** 2)
        changes.append(INFLUENCE * float(energy @ np.outer(dx, dy)[differs]))
    return max(changes)


def _pressure_k(crack: Crack) -> Array | None:
    """Along its first front; None if no shipped dataset has it."""
    family = family_of(crack)
    side = family.sides(crack)[0]
    span = family.span(crack, side)
    at = None if family.has_tips else span[0] + (span[-1] - span[0]) * FRONT_SHARES
    try:
        with collected_warnings():
            return sif(crack, 1.0, at, side=side or None)
    except InputError:
        return None


def _change(crack: Crack, bounds: list[Crack]) -> float | None:
    """Of the crack's own K from that in the model's body, over the largest on the front. Low is negative."""
    own, safe, *others = [_pressure_k(one) for one in (crack, *bounds)]
    if own is None or safe is None:
        return None
    # A crack that is off centre has at most the K of the narrower plate, and about the mean of the two.
    likely = (safe + others[0]) / 2 if others and others[0] is not None else safe
    if family_of(crack).has_sides != family_of(bounds[0]).has_sides or own.shape != safe.shape:
        own, safe, likely = (k.max(keepdims=True) for k in (own, safe, likely))  # its front runs another way
    changes = (own - own.clip(np.minimum(likely, safe), np.maximum(likely, safe))) / safe.max()
    return float(changes[np.abs(changes).argmax()])


def body_options(crack: Any) -> str:
    """The command's word for the crack's family, and the options of its body."""
    family = family_of(crack)
    defaults = {name: field.default for name, field in crack.__dataclass_fields__.items()}
    sizes = {name: size for name, size in family.body(crack).items() if name != "family"}
    if "offset" in sizes and abs(sizes["offset"]) < 1e-3 * crack.radius:  # type: ignore[arg-type]
        del sizes["offset"]
    return " ".join(
        [family.name]
        + [
            f"--{name.replace('_', '-')} {size if isinstance(size, str) else format(size, '.4g')}"
            for name, size in sizes.items()
            if size != defaults[name] or isinstance(size, str)
        ]
    )


def _bulging(crack: Any) -> float:
    """About what a pipe's curvature adds to K of an axial crack: 0.8 c^2 / (R t), times a / t."""
    family = family_of(crack)
    if not family.is_pipe or family.opened_by(crack) != "hoop":
        return 0.0
    x, y = family.outline(crack)
    return 0.2 * float(np.ptp(y) ** 2 * np.ptp(x)) / (crack.inner_radius * crack.thickness**2)


def _misfit_of_fit(model: ModelAtSite, body: ModelBody, crack: Crack) -> float:
    """For a crack in the body that the model resembles. A plate stands with both its edges where they are."""
    is_plate = "width" in family_of(crack).body(crack) and not body.hole
    return misfit(model, crack, [box(0.0, body.bottom, body.left, body.right)] if is_plate else None)


def fits(model: ModelAtSite, body: ModelBody, crack: Crack) -> bool:
    return _misfit_of_fit(model, body, crack) <= MOST_CHANGE / 2


def hole_site(site: Site, body: ModelBody, factor: float) -> Site:
    """A hole's own axes, from a site on its bore. x = 0 is the nearer face, and the crack is at y > 0."""
    assert body.bore is not None
    _, y, z = site.axes
    face, way = (body.left, 1) if -body.left <= body.right else (body.right, -1)
    return Site(site.to_model(np.array([-body.bore.radius, face, 0]) / factor), way * y, -way * z)


def site_options(site: Site) -> str:
    """A coordinate keeps enough digits for a small part far from the origin."""
    texts = written(site.at, 7), *(written(axis.round(4)) for axis in site.axes[::2])
    return " --at {} --into {} --normal {}".format(*(text[1:-1].replace(",", "") for text in texts))


def _misplaced_bore(model: ModelAtSite, crack: Crack, body: ModelBody) -> str:
    """A crack that starts within the solid misses the peak of stress, which no other check would see."""
    y = (1 - BORE_WITHIN) * np.array(family_of(crack).bores(crack))
    x = np.full(len(y), body.bottom / 2)
    if not (body.hole and len(y) and (model.holds(x, y) & ~model.is_on_a_facet(x, y)).any()):
        return ""
    return (
        f"the bore of `{body_options(crack)}` lies within the model's solid, so the crack misses the peak of "
        f"stress and K may be far too low; the model's hole has a radius of {body.hole.radius:.4g}, and the "
        "site must lie on its axis"
    )


def difference(model: ModelAtSite, crack: Crack, site: Site, factor: float) -> str:
    """What is wrong with the crack's body, and what to give instead; empty if K stands."""
    crack = family_of(crack).plain(crack) or crack  # an attachment lies beside the crack's plane
    family, own = family_of(crack), misfit(model, crack)
    if family.body_dataset(crack):
        if (shape := family.own_shape(crack)) and model.reach > (1 + MOST_CHANGE) * shape.reach * shape.unit:
            return (
                f"it reaches {model.reach:.4g} from the site, and the dataset's solid at most "
                f"{shape.reach * shape.unit:.4g}; unless it is of an assembly, it is of another part"
            )
        found = "its section in the crack's plane is not that of the part's dataset, so K may be over 2% off"
        return f"{found}; check that the result is of this part, and has its axes" * (own > MOST_CHANGE)
    if (body := model.body()) is None:
        return ""
    if found := _misplaced_bore(model, crack, body):
        return found
    try:
        plain, bounds = same_crack_in(body, crack)
    except InputError as error:
        return f"the crack's body is not the model's, in which {error}; check the site, and the kind of crack"
    rest = math.inf if plain is None else _misfit_of_fit(model, body, plain)
    if rest > min(own + MOST_CHANGE / 4, MOST_CHANGE):
        is_unlike = own > MOST_CHANGE or (body.is_bar and not family.varies_along_y)
        return is_unlike * (
            f"the model's section near the crack is not that of `{body_options(crack)}`, so K may be over "
            f"{MOST_CHANGE:.0%} off. No body of the catalogue fits there; {OWN_STUDY}"
        )
    change = _change(crack, bounds)
    if change is None and own + abs(_bulging(crack) - _bulging(bounds[0])) > MOST_CHANGE:
        found = f"K may be over {MOST_CHANGE:.0%} off"
    elif change is not None and abs(change) > MOST_CHANGE:
        found = f"K is up to {abs(change):.0%} too {'high' if change > 0 else 'low'}"
    else:
        return ""
    fitting = body_options(bounds[0])
    if body.bore and family_of(bounds[0]).bores(bounds[0]):
        fitting += site_options(hole_site(site, body, factor))
    sizes = " and ".join(f"{name} = {size:.3g}" for name, size in family.lengths(crack).items())
    return (
        f"the model's section is not that of `{body_options(crack)}`, so at {sizes}, {found}; "
        f"`{fitting}` fits the model"
    )
