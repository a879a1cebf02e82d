"""A second opinion on root stress: quadratic triangles on a gmsh mesh of the exported DXF."""

import ezdxf
import numpy as np
from ezdxf import path as paths

from support.readers import module


def loops_in(file):
    """As dense complex points, the longest first."""
    entities = ezdxf.readfile(file).modelspace()
    drawn = [paths.make_path(entity).flattening(2e-4) for entity in entities]
    loops = [np.array([complex(v.x, v.y) for v in loop])[:-1] for loop in drawn]
    return sorted(loops, key=lambda loop: -np.abs(loop - loop.mean()).max())


def _graded(loop, size):
    """Points of a loop, about `size(point)` apart."""
    closed = np.append(loop, loop[0])
    along = np.append(0, np.cumsum(np.abs(np.diff(closed))))
    dense = np.linspace(0, along[-1], 200_000)
    count = np.cumsum(dense[1] / size(np.interp(dense, along, closed)))
    steps = np.linspace(count[0], count[-1], max(int(count[-1]), 24), endpoint=False)
    return np.interp(np.interp(steps, count, dense), along, closed)


def _triangles(loops):
    gmsh = module("gmsh")
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.Algorithm", 5)
        geo, edges = gmsh.model.geo, []
        for loop in loops:
            points = [geo.addPoint(p.real, p.imag, 0) for p in loop]
            lines = [geo.addLine(a, b) for a, b in zip(points, np.roll(points, -1), strict=True)]
            edges.append(geo.addCurveLoop(lines))
            for line in lines:
                geo.mesh.setTransfiniteCurve(line, 2)
        geo.addPlaneSurface(edges)
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(2)[1]
    finally:
        gmsh.finalize()
    nodes = places.reshape(-1, 3)[np.argsort(tags), :2]
    return np.ascontiguousarray(nodes.T), np.ascontiguousarray(
        corners.reshape(-1, 3).T.astype(int) - 1
    )


def root_stress(file, toothed, held, point, normal, size, poisson=0.3):
    """For a unit force against `normal` at a point of the loop `toothed`, on a thickness of 1.

    `held` lists the loops that are held fast, and `size` is the module.
    """
    fem, elasticity = module("skfem"), module("skfem.models.elasticity")
    loops = [
        _graded(loop, lambda at: size * np.clip(0.12 * np.abs(at - point) / size - 0.22, 0.04, 0.8))
        for loop in loops_in(file)
    ]
    first = np.cumsum([0, *map(len, loops)])
    mesh = fem.MeshTri(*_triangles(loops))
    basis = fem.Basis(mesh, fem.ElementVector(fem.ElementTriP2()))
    form = elasticity.linear_elasticity(poisson / (1 - poisson**2), 1 / (2 + 2 * poisson))
    own = np.arange(first[toothed], first[toothed + 1])
    edge = loops[toothed]
    shares = np.exp(-((np.abs(edge - point) / (0.08 * size)) ** 2))
    forces = np.zeros(basis.N)
    forces[basis.nodal_dofs[:, own]] = -np.outer([normal.real, normal.imag], shares / shares.sum())
    facets = mesh.boundary_facets()
    is_held = np.isin(np.searchsorted(first, mesh.facets[0, facets], "right") - 1, held)
    moved = fem.solve(
        *fem.condense(form.assemble(basis), forces, D=basis.get_dofs(facets[is_held]))
    )
    moved = np.array([1, 1j]) @ moved[basis.nodal_dofs[:, own]]
    strains = ((np.roll(moved, -1) - moved) / (np.roll(edge, -1) - edge)).real
    return strains[(np.abs(edge - point) > 0.5 * size) & (np.abs(edge - point) < 3.2 * size)].max()
