"""A plate in plane stress, of 9-node quadrilaterals, by scikit-fem. Its modulus and its thickness are 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree
from skfem import Basis, BilinearForm, ElementQuad2, MeshQuad2

from tolerances.fitness.roots.outline import Array

_NODES = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1))  # corners, edges, middle


def _xy(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def _elements(grid: Array) -> Array:
    rows, columns = grid.shape
    return np.array([grid[i : rows - 2 + i : 2, j : columns - 2 + j : 2].ravel() for i, j in _NODES])


class Solid:
    """Made of grids of points, each an odd number both ways. Grids are joined where their points meet."""

    def __init__(self, grids: Sequence[Array], poisson: float) -> None:
        points = _xy(np.hstack([_elements(grid) for grid in grids]).ravel())
        apart = 1e-8 * np.ptp(points)
        same = KDTree(points).query(points, k=8, distance_upper_bound=apart)[1].min(axis=1)
        kept, numbers = np.unique(same, return_inverse=True)
        mesh = MeshQuad2(np.ascontiguousarray(points[kept].T), numbers.reshape(9, -1))
        basis = Basis(mesh, ElementQuad2(), intorder=4)
        self.points: Array = basis.doflocs[0] + 1j * basis.doflocs[1]
        self._tree, self.poisson = KDTree(basis.doflocs.T), poisson

        # Three scalar forms assemble ten times as fast as one vector form.
        def product(first: int, second: int) -> Any:
            return BilinearForm(lambda u, v, _: v.grad[first] * u.grad[second]).assemble(basis)

        xx, xy, yy, shear = product(0, 0), product(0, 1), product(1, 1), (1 - poisson) / 2
        across = poisson * xy + shear * xy.T
        blocks = [[xx + shear * yy, across], [across.T, yy + shear * xx]]
        self._stiffness = sparse.bmat(blocks, format="csr") / (1 - poisson**2)

    def nodes_at(self, points: Array) -> Array:
        return np.asarray(self._tree.query(_xy(points))[1])

    def displaced(self, forces: Array, held_x: Array, held_y: Array) -> Array:
        """`forces` and the result have a row for each node, and a column for each case."""
        count = len(self.points)
        free = np.setdiff1d(np.arange(2 * count), np.append(held_x, held_y + count))
        factors = splu(
            self._stiffness[free][:, free].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        moved = np.zeros((2 * count, forces.shape[1]))
        moved[free] = factors.solve(np.vstack([forces.real, forces.imag])[free])
        return moved[:count] + 1j * moved[count:]

    def stress_along(self, edge: Array, moved: Array) -> Array:
        """Give the stress between the points of a free edge, by its own strain: surer than an element's."""
        return np.asarray((np.diff(moved[self.nodes_at(edge)], axis=0) / np.diff(edge)[:, None]).real)

    def stress_over(self, grid: Array, moved: Array) -> Array:
        """Give one case's larger principal stress, tension or compression, in each cell of a grid."""
        shifts = moved[self.nodes_at(grid)]
        first, second = grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:]
        along_first, along_second = shifts[1:, 1:] - shifts[:-1, :-1], shifts[1:, :-1] - shifts[:-1, 1:]
        # A small motion is a·z + b·conj(z): the real part of a is the mean strain, and |b| the shear.
        area = first * second.conj() - second * first.conj()
        mean = ((along_first * second.conj() - along_second * first.conj()) / area).real / (1 - self.poisson)
        shear = abs((first * along_second - second * along_first) / area) / (1 + self.poisson)
        return np.asarray(mean + np.copysign(shear, mean))
