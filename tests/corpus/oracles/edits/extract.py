"""An extracted element keeps its shape, colours, properties, materials, openings and parts."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance
from ifcopenshell.util import element as elements

from . import faults
from .bench import Bench, verdict
from .shapes import changed, shapes

KINDS: list[str] = ["IfcWall", "IfcDoor", "IfcSlab", "IfcStair"]


def check(bench: Bench) -> Iterator[bool]:
    for path in bench.models():
        model: ifcopenshell.file = ifcopenshell.open(path)
        for kind in KINDS:
            if model.by_type(kind):
                yield check_one(bench, path, max(model.by_type(kind), key=lambda it: len(it.HasOpenings)), kind)

    yield bench.refuses("has the GlobalId `nonesuch`", "extract", bench.reported("styled-wall.ifc"), "nonesuch")


def check_one(bench: Bench, path: Path, element: entity_instance, kind: str) -> bool:
    output, _ = bench.write("extract", path, element.GlobalId)
    extract: ifcopenshell.file = ifcopenshell.open(output)

    originals: list[entity_instance] = [element, *elements.get_parts(element)]
    expected = {it.GlobalId: shapes(path)[it.GlobalId] for it in originals if it.GlobalId in shapes(path)}
    return verdict(
        f"extract {kind} of {path.name}, {len(expected)} shapes",
        others=[it for it in extract.by_type(kind) if it.GlobalId != element.GlobalId],
        shapes=changed(expected, shapes(output)),
        facts=[it for it in originals if facts(it) != facts(extract.by_guid(it.GlobalId))],
        units=not extract.by_type("IfcProject"),
        faults=faults.added(bench, output, path),
    )


def facts(element: entity_instance) -> list[Any]:
    materials: list[str] = [it.Name for it in elements.get_materials(element)]
    openings: set[str] = {it.RelatedOpeningElement.GlobalId for it in element.HasOpenings}
    container: entity_instance | None = elements.get_container(element)
    return [without_ids(elements.get_psets(element)), materials, openings, container and container.GlobalId]


def without_ids(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: without_ids(inner) for name, inner in value.items() if name != "id"}
