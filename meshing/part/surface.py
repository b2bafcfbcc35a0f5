"""A solid's surface: as triangles, and its point that is nearest to another. It runs apart."""

import numpy as np

from weightfn.arrays import Array
from weightfn.reading.results.skin import Skin

from ..gmsh_model import GmshApi, gmsh_model
from .placing import the_solid
from .solids import Solid, working_scale

GMSH_TRIANGLE = 2
AROUND_A_CIRCLE, ALONG_THE_PART = 28, 25
# Faces are equally near to a point within this share of the part's size.
AS_NEAR = 1e-5


def _size(model: GmshApi) -> float:
    return float(np.linalg.norm(np.ptp(np.reshape(model.getBoundingBox(-1, -1), (2, 3)), axis=0)))


def triangles(solid: Solid) -> Skin:
    """Fine enough for a picture."""
    options = {"Mesh.MeshSizeFromCurvature": AROUND_A_CIRCLE, "Mesh.MeshSizeExtendFromBoundary": 0}
    with gmsh_model(options | {"Mesh.LcIntegrationPrecision": 1e-3}) as model:
        solid.add_to(model.occ)
        the_solid(model)
        size = _size(model)
        model.mesh.setSizeCallback(lambda *given: min(max(given[-1], size / 250), size / ALONG_THE_PART))
        model.mesh.generate(2)
        tags, coordinates, _ = model.mesh.getNodes()
        order = np.argsort(tags)
        corners = order[tags[order].searchsorted(model.mesh.getElementsByType(GMSH_TRIANGLE)[1])].reshape(
            -1, 3
        )
    points = coordinates.reshape(-1, 3)
    longest = np.linalg.norm(points[corners] - points[np.roll(corners, 1, axis=1)], axis=2).max(axis=1)
    return Skin(points, corners, longest)


def _nearest_on(model: GmshApi, face: int, at: Array) -> Array:
    """The kernel projects onto the whole surface that a face is cut from, so its edges are tried too."""
    points = []
    try:
        foot = model.getClosestPoint(2, face, at)[0]
        points += [foot] if model.isInside(2, face, foot) else []
    except Exception:  # Gmsh raises nothing narrower, where a surface has no foot
        pass
    for _, edge in model.getBoundary([(2, face)], combined=False, oriented=False):
        points += [model.getValue(0, vertex, []) for vertex in model.getAdjacencies(1, edge)[1]]
        if model.occ.getMass(1, edge) > 0:
            try:
                points.append(model.getClosestPoint(1, edge, at)[0])
            except Exception:
                continue
    return min(points, key=lambda point: np.linalg.norm(point - at))


def nearest_faces(solid: Solid, at: Array, size: float) -> tuple[Array, Array, Array]:
    """The nearest point of the surface; the inward normal of each face that has it; and the solid's extent.

    `size` is about that of the crack.
    """
    scale = working_scale(size)
    with gmsh_model() as model:
        solid.add_to(model.occ, scale)
        the_solid(model)
        target, slack = scale * np.array(at), AS_NEAR * _size(model)
        found: list[tuple[float, int, Array]] = []
        boxes = {tag: np.reshape(model.getBoundingBox(2, tag), (2, 3)) for _, tag in model.getEntities(2)}
        to_box = {tag: np.linalg.norm(target - target.clip(*box)) for tag, box in boxes.items()}
        for face in sorted(to_box, key=to_box.__getitem__):
            if found and to_box[face] > min(own[0] for own in found) + slack:
                break
            point = _nearest_on(model, face, target)
            found.append((float(np.linalg.norm(point - target)), face, point))
        nearest = min(found, key=lambda own: own[0])[2]
        faces = [face for _, face, point in found if np.linalg.norm(point - nearest) <= slack]
        inward = [-model.getNormal(face, model.getParametrization(2, face, nearest)) for face in faces]
        extent = np.ptp(np.vstack(list(boxes.values())), axis=0)
    return nearest / scale, np.array(inward), extent / scale


def tight_extent(solid: Solid, size: float) -> Array:
    """From facets, since the kernel's own box holds the whole of each torus and spline."""
    scale = working_scale(size)
    with gmsh_model({"Geometry.OCCBoundsUseStl": 1}) as model:
        solid.add_to(model.occ, scale)
        the_solid(model)
        return np.ptp(np.reshape(model.getBoundingBox(*model.getEntities(3)[0]), (2, 3)), axis=0) / scale
