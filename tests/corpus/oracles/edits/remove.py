"""Removing all doors, or one wall, leaves the products and types that `root.remove_product` leaves."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.api.root
import numpy
from ifcopenshell import entity_instance
from ifcopenshell.util.placement import get_local_placement

from . import faults
from .bench import Bench, verdict


def check(bench: Bench) -> Iterator[bool]:
    for path in [*bench.models(), with_a_door_placed_in_its_opening(bench)]:
        model: ifcopenshell.file = ifcopenshell.open(path)
        walls: list[entity_instance] = sorted(model.by_type("IfcWall"), key=lambda it: -len(it.HasOpenings))

        for what, doomed in [("all doors", model.by_type("IfcDoor")), ("one wall", walls[:1])]:
            if doomed:
                yield check_one(bench, path, what, [it.GlobalId for it in doomed])

    shed: Path = bench.reported("styled-wall.ifc")
    yield bench.refuses("nothing has the GlobalId `nonesuch`", "remove", shed, "0000000000000000000020", "nonesuch")
    yield bench.refuses("is the project", "remove", shed, "0000000000000000000006")


def with_a_door_placed_in_its_opening(bench: Bench) -> Path:
    """In IFC2X3 the placements of the wall and the opening cannot stay without them."""
    records: str = (
        "#40=IFCCARTESIANPOINT((1.,2.,3.));#41=IFCDIRECTION((0.,1.,0.));#42=IFCDIRECTION((2.,0.,2.));"
        "#43=IFCAXIS2PLACEMENT3D(#40,#41,#42);#44=IFCLOCALPLACEMENT(#17,#43);#45=IFCLOCALPLACEMENT(#44,#43);"
        "#46=IFCOPENINGELEMENT('0000000000000000000046',#94,$,$,$,#44,$,$);"
        "#47=IFCRELVOIDSELEMENT('0000000000000000000047',#94,$,$,#20,#46);"
        "#48=IFCDOOR('0000000000000000000048',#94,$,$,$,#45,$,$,$,$);"
        "#49=IFCRELFILLSELEMENT('0000000000000000000049',#94,$,$,#46,#48);"
    )
    return bench.variant(bench.reported("renamed-attributes-2x3.ifc"), {}, records)


def check_one(bench: Bench, path: Path, what: str, global_ids: list[str]) -> bool:
    output, _ = bench.write("remove", path, *global_ids)
    ours: ifcopenshell.file = ifcopenshell.open(output)

    original: ifcopenshell.file = ifcopenshell.open(path)
    theirs: ifcopenshell.file = ifcopenshell.open(path)
    for global_id in global_ids:
        ifcopenshell.api.root.remove_product(theirs, product=theirs.by_guid(global_id))

    def is_moved(product: entity_instance) -> bool:
        return not numpy.allclose(place(product), place(original.by_guid(product.GlobalId)), rtol=0, atol=1e-6)

    return verdict(
        f"remove {what} of {path.name}",
        only_ours=survivors(ours) - survivors(theirs),
        only_theirs=survivors(theirs) - survivors(ours),
        moved=list(filter(is_moved, ours.by_type("IfcProduct"))),
        left_behind=leftovers(ours) - leftovers(original),
        faults=faults.added(bench, output, path),
    )


def survivors(model: ifcopenshell.file) -> set[tuple[str, str]]:
    return {(it.is_a(), it.GlobalId) for it in model.by_type("IfcProduct") + model.by_type("IfcTypeObject")}


def place(product: entity_instance) -> Any:
    return get_local_placement(product.ObjectPlacement)


def leftovers(model: ifcopenshell.file) -> set[int]:
    """The shapes and properties that nothing uses, or that only a style or a layer does."""

    def is_used(instance: entity_instance) -> bool:
        users: set[entity_instance] = model.get_inverse(instance)
        return any(not it.is_a("IfcStyledItem") and not it.is_a("IfcPresentationLayerAssignment") for it in users)

    kinds: list[str] = ["IfcSolidModel", "IfcRepresentation", "IfcPropertySetDefinition", "IfcObjectPlacement"]
    return {it.id() for kind in kinds for it in model.by_type(kind) if not is_used(it)}
