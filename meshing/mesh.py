"""What a 3D mesh holds. It models z >= 0, and the crack lies in z = 0."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from weightfn.arrays import Array


class MeshError(RuntimeError):
    """A mesh failed its checks, and must not be solved."""


@dataclass(frozen=True, eq=False)
class Front:
    """One crack front of n cells, with 2n + 1 stations along it."""

    parameter: Array  # (2n + 1,) phi in degrees, or y/thickness; increasing
    nodes: Array  # (2n + 1,) the nodes on the front
    station: Array  # (n_nodes,) the station of each node of the tube; -1 elsewhere
    advance: Array  # (n_nodes, 3) how each node moves when the front advances by one
    faces: Array  # (n_faces, 8) the crack face
    behind: Array  # (2n + 1, 2 rings + 1) crack-face nodes on the normal behind each station

    def renumbered(self, before: int, after: int) -> "Front":
        """In a mesh that has more nodes, before and after its own."""
        return replace(
            self,
            nodes=self.nodes + before,
            faces=self.faces + before,
            behind=self.behind + before,
            station=np.pad(self.station, (before, after), constant_values=-1),
            advance=np.pad(self.advance, ((before, after), (0, 0))),
        )


@dataclass(frozen=True, eq=False)
class Tie:
    """Nodes that follow another block's face."""

    followers: Array  # (n_followers,)
    leaders: Array  # (n_leaders,) all nodes of the leading face
    weights: sparse.csr_array  # (n_followers, n_nodes)


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Array  # (n_nodes, 3)
    cells: Array  # (n_cells, 20); the front's nodes repeat within a collapsed cell
    fronts: tuple[Front, ...]
    ligament: Array  # the nodes of z = 0 that stay in it
    mirrors: tuple[int, ...] = ()  # axes whose zero plane is a plane of symmetry of the body
    tie: Tie | None = None
    chart: Array | None = None  # (n_nodes, 2) the x and y of the stress, where these are not the nodes' own
    # (n_nodes,) in a thin wall: the node on the face x = 0 that each one stands over, or else itself
    feet: Array | None = None
    stretched: bool = False  # so that its cells at the crack are needles along y
    ends_at_corner: bool = False  # the front begins at an edge of the body, where J needs more than the tube
    end_aspect: float = 0.0  # the c/a of a buried crack whose end is sharper than its cells there
