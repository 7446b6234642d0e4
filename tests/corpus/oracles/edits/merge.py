"""A merge keeps the size and place of every element in metres, and adds no fault."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell.util import element as elements
from ifcopenshell.util.unit import calculate_unit_scale

from . import faults
from .bench import Bench, verdict
from .shapes import changed, shapes

UNITS: str = "#5=IFCUNITASSIGNMENT((#4));"
MEASURES: dict[str, str] = {"Length": "LENGTHUNIT", "Area": "AREAUNIT", "Volume": "VOLUMEUNIT"}


def check(bench: Bench) -> Iterator[bool]:
    for source in bench.models():
        yield check_pair(bench, target_for(bench, source), source)
        yield check_with_itself(bench, source)

    metres: Path = bench.reported("merge-metres.ifc")
    millimetres: Path = bench.reported("merge-millimetres.ifc")
    yield check_pair(bench, metres, millimetres)
    yield check_own_unit(bench, metres, millimetres)
    yield check_two_extracts(bench, bench.corpus / "exchange/ifc/Roof-01_BCAD.ifc")
    yield check_second_export(bench)
    yield check_one_id_for_two_things(bench)
    yield from check_refusals(bench, metres, millimetres)


def target_for(bench: Bench, source: Path) -> Path:
    """A shed of the same edition, in units that no other model has, and with GlobalIds of its own."""
    units: str = (
        "#5=IFCUNITASSIGNMENT((#4,#101,#102,#103));"
        "#101=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);#102=IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.);"
        "#103=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);"
    )
    changes: dict[str, str] = {UNITS: units, "$,.METRE.": ".CENTI.,.METRE.", "('00000": "('20000"}

    edition: str = ifcopenshell.open(source).schema_identifier
    if edition == "IFC2X3":
        return bench.variant(bench.reported("renamed-attributes-2x3.ifc"), changes)
    return bench.variant(bench.reported("merge-metres.ifc"), changes | {"'IFC4'": f"'{edition}'"})


def check_pair(bench: Bench, target: Path, source: Path) -> bool:
    output, _ = bench.write("merge", target, source)
    merged: ifcopenshell.file = ifcopenshell.open(output)
    origins: list[ifcopenshell.file] = [ifcopenshell.open(path) for path in (target, source)]

    expected = shapes(target) | shapes(source)
    before: dict[tuple[str, int], float] = quantities(origins[1])
    after: dict[tuple[str, int], float] = quantities(merged)
    return verdict(
        f"merge {source.name}, {len(expected)} shapes, {len(before)} quantities",
        shapes=changed(expected, shapes(output)) or not expected,
        quantities=[key for key, value in before.items() if not math.isclose(value, after[key], rel_tol=1e-9)],
        products=products(merged) != products(origins[0]) + products(origins[1]),
        projects=len(merged.by_type("IfcProject")) != 1,
        faults=faults.added(bench, output, target, source),
    )


def products(model: ifcopenshell.file) -> Counter[str]:
    return Counter(it.GlobalId for it in model.by_type("IfcProduct") + model.by_type("IfcTypeObject"))


def quantities(model: ifcopenshell.file) -> dict[tuple[str, int], float]:
    """In the units of SI, by the GlobalId of their set and their place in it."""
    scales: dict[str, float] = {
        f"IfcQuantity{measure}": calculate_unit_scale(model, unit) for measure, unit in MEASURES.items()
    }
    return {
        (holder.GlobalId, index): quantity[3] * scales[quantity.is_a()]
        for holder in model.by_type("IfcElementQuantity")
        for index, quantity in enumerate(holder.Quantities)
        if quantity.is_a() in scales and not quantity.Unit
    }


def check_with_itself(bench: Bench, path: Path) -> bool:
    output, _ = bench.write("merge", path, path)

    def contents(file: Path) -> Counter[str]:
        model: ifcopenshell.file = ifcopenshell.open(file)
        return Counter(it.is_a() for kind in ("IfcRoot", "IfcShapeRepresentation") for it in model.by_type(kind))

    return verdict(
        f"merge {path.name} with itself",
        more=contents(output) - contents(path),
        fewer=contents(path) - contents(output),
        faults=faults.ours(bench, output) - faults.ours(bench, path),
    )


def check_own_unit(bench: Bench, metres: Path, millimetres: Path) -> bool:
    records: str = (
        "#30=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);"
        "#31=IFCPROPERTYSINGLEVALUE('Own',$,IFCLENGTHMEASURE(50.),#30);"
        "#32=IFCPROPERTYSINGLEVALUE('Plain',$,IFCPOSITIVELENGTHMEASURE(50.),$);"
        "#33=IFCPROPERTYSET('1000000000000000000033',$,'Sizes',$,(#31,#32));"
        "#34=IFCRELDEFINESBYPROPERTIES('1000000000000000000034',$,$,$,(#20),#33);"
    )
    output, _ = bench.write("merge", metres, bench.variant(millimetres, {}, records))

    merged: ifcopenshell.file = ifcopenshell.open(output)
    sizes: dict[str, Any] = elements.get_pset(merged.by_guid("1000000000000000000020"), "Sizes")
    return verdict("merge a value with its own unit", values=(sizes["Own"], sizes["Plain"]) != (50, 0.05) and sizes)


def check_two_extracts(bench: Bench, building: Path) -> bool:
    """They have the same site, storey and types, and relationships with different members."""
    model: ifcopenshell.file = ifcopenshell.open(building)
    walls: list[str] = [wall.GlobalId for wall in model.by_type("IfcWallStandardCase")[:2]]
    extracts: list[Path] = [bench.write("extract", building, wall)[0] for wall in walls]
    output, _ = bench.write("merge", *extracts)

    def places(file: ifcopenshell.file) -> list[str]:
        return [elements.get_container(file.by_guid(wall)).GlobalId for wall in walls]

    merged: ifcopenshell.file = ifcopenshell.open(output)
    return verdict(
        "merge two extracts of one building",
        shapes=changed({wall: shapes(building)[wall] for wall in walls}, shapes(output)),
        storeys=places(merged) != places(model),
        invented=products(merged) - products(model),
        faults=faults.added(bench, output, building),
    )


def check_second_export(bench: Bench) -> bool:
    """Its objects have their old GlobalIds, its relationships and its set of properties have new ones."""
    first: Path = bench.reported("styled-wall.ifc")
    renumbered: dict[str, str] = {f"'{id:022}'": f"'3{id:021}'" for id in (9, 21, 36, 37)}
    new_wall: str = "#40=IFCWALL('0000000000000000000040',$,'New',$,$,$,$,$,$);"
    second: Path = bench.variant(first, renumbered | {"(#20),#8": "(#20,#40),#8"}, new_wall)
    output, _ = bench.write("merge", first, second)

    merged: ifcopenshell.file = ifcopenshell.open(output)
    kinds: list[str] = ["IfcWall", "IfcBuildingStorey", "IfcPropertySet", "IfcStyledItem"]
    counts: list[int] = [len(merged.by_type(kind)) for kind in kinds]
    return verdict(
        "merge a second export of one model",
        counts=counts != [2, 1, 1, 1] and counts,
        homeless=[wall for wall in merged.by_type("IfcWall") if not elements.get_container(wall)],
        faults=faults.added(bench, output),
    )


def check_one_id_for_two_things(bench: Bench) -> bool:
    """A wall and its type in the first have the GlobalIds of an opening and a door in the second."""
    paths: list[Path] = [bench.reported("joined-walls.ifc"), bench.reported("wall-with-opening.ifc")]
    output, printed = bench.write("merge", *paths)

    merged: ifcopenshell.file = ifcopenshell.open(output)
    counts: list[int] = [len(merged.by_type(it)) for it in ("IfcWall", "IfcWallType", "IfcOpeningElement", "IfcDoor")]
    return verdict(
        "merge models that use one GlobalId for two things",
        counts=counts != [2, 1, 1, 1] and counts,
        untold="0000000000000000000022" not in printed,
        faults=faults.added(bench, output, *paths),
    )


def check_refusals(bench: Bench, metres: Path, millimetres: Path) -> Iterator[bool]:
    def with_unit(path: Path, unit: str) -> Path:
        return bench.variant(path, {UNITS: f"#5=IFCUNITASSIGNMENT((#4,#100));#100={unit};"})

    temperature: str = "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.{}.)"
    for kind, first, second in [
        ("MASSUNIT", "IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.)", "IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)"),
        ("TEMPERATUREUNIT", temperature.format("KELVIN"), temperature.format("DEGREE_CELSIUS")),
        ("IfcMonetaryUnit", "IFCMONETARYUNIT('EUR')", "IFCMONETARYUNIT('USD')"),
    ]:
        yield bench.refuses(kind, "merge", with_unit(metres, first), with_unit(millimetres, second))

    yield bench.refuses("#30 of the source", "merge", metres, bench.variant(millimetres, {}, "#30=IFCNOVELTY(5.);"))
    yield bench.refuses("use `migrate` first", "merge", metres, bench.reported("renamed-attributes-2x3.ifc"))
