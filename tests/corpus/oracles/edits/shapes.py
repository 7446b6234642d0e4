"""The shapes that IfcOpenShell makes of the products of a file, in metres and in the world."""

import functools
from pathlib import Path
from typing import NamedTuple

import ifcopenshell
import ifcopenshell.geom
import numpy

# Curves are cut into straight pieces, which other units may change a little.
TOLERANCE_IN_METRES: float = 0.001

# It is quicker than Open CASCADE alone, and leaves to that what it cannot do itself.
KERNEL: str = "hybrid-cgal-simple-opencascade"


class Shape(NamedTuple):
    lowest: list[float]
    highest: list[float]
    area: float
    colours: list[tuple[float, float, float]]

    def is_like(self, other: "Shape | None") -> bool:
        return (
            other is not None
            and numpy.allclose(self.lowest + self.highest, other.lowest + other.highest, 0, TOLERANCE_IN_METRES)
            and numpy.isclose(self.area, other.area, rtol=0.002)
            and self.colours == other.colours
        )


@functools.cache
def shapes(path: Path) -> dict[str, Shape]:
    """By GlobalId."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    model: ifcopenshell.file = ifcopenshell.open(path)

    found: dict[str, Shape] = {}
    for product in ifcopenshell.geom.iterate(settings, model, geometry_library=KERNEL):
        mesh = product.geometry
        corners = numpy.reshape(mesh.verts, (-1, 3))
        a, b, c = corners[numpy.array(mesh.faces, dtype=int).reshape(-1, 3).T]
        area: float = float(numpy.linalg.norm(numpy.cross(b - a, c - a), axis=1).sum() / 2)

        colours = sorted({(it.diffuse.r(), it.diffuse.g(), it.diffuse.b()) for it in mesh.materials})
        found[product.guid] = Shape(corners.min(axis=0).tolist(), corners.max(axis=0).tolist(), area, colours)
    return found


def changed(before: dict[str, Shape], after: dict[str, Shape]) -> dict[str, tuple[Shape, Shape | None]]:
    return {key: (shape, after.get(key)) for key, shape in before.items() if not shape.is_like(after.get(key))}
