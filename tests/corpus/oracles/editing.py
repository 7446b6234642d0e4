"""Runs the examples `extract` and `assemble`, and has IfcOpenShell and Open CASCADE judge what they
write. Usage: editing.py CORPUS EXAMPLES, where EXAMPLES is the folder of the built examples."""

import math
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import XCAFDoc_DocumentTool

# IfcOpenShell compiles its rules anew for each file, so only this kind is checked against them.
RULED_KIND: str = "IfcWall"
KINDS: list[str] = [RULED_KIND, "IfcDoor", "IfcSlab"]


class Solid(NamedTuple):
    volume: float
    x: float
    y: float
    z: float


def run(*command: Path | str) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def faults(model: ifcopenshell.file, with_rules: bool) -> Counter[str]:
    """Ids differ between the files, so a fault is known by its entity and its rule."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=with_rules)

    found: Counter[str] = Counter()
    for statement in logger.statements:
        instance: Any = statement.get("instance")
        entity: str = instance.is_a() if isinstance(instance, ifcopenshell.entity_instance) else ""
        found[f"{entity} {statement.get('attribute')}"] += 1
    return found


def appearance(element: ifcopenshell.entity_instance) -> list[Any]:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element)
    mesh = shape.geometry

    corners: list[tuple[float, ...]] = [
        tuple(round(value, 6) for value in mesh.verts[at : at + 3]) for at in range(0, len(mesh.verts), 3)
    ]
    colours: list[tuple[float, ...]] = [(it.diffuse.r(), it.diffuse.g(), it.diffuse.b()) for it in mesh.materials]
    return [sorted(corners), len(mesh.faces), sorted(colours)]


def properties(element: ifcopenshell.entity_instance) -> list[Any]:
    def without_ids(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {name: without_ids(inner) for name, inner in value.items() if name != "id"}

    sets: dict[str, Any] = ifcopenshell.util.element.get_psets(element)
    materials: list[str] = [it.Name for it in ifcopenshell.util.element.get_materials(element)]
    container = ifcopenshell.util.element.get_container(element)
    return [without_ids(sets), materials, container and container.GlobalId]


def check_extract(corpus: Path, examples: Path, scratch: Path) -> Iterator[bool]:
    for path in sorted(corpus.glob("exchange/ifc/*.ifc")):
        model: ifcopenshell.file = ifcopenshell.open(path)

        for kind in KINDS:
            shaped = [element for element in model.by_type(kind) if element.Representation]
            if not shaped:
                continue
            element = max(shaped, key=lambda it: len(it.HasOpenings))
            run(examples / "extract", path, element.GlobalId, scratch / "element.ifc")
            extract: ifcopenshell.file = ifcopenshell.open(scratch / "element.ifc")
            copy = extract.by_guid(element.GlobalId)

            # Validating the whole building is slow, and is needed only to excuse a fault.
            new_faults: Counter[str] = faults(extract, with_rules=kind == RULED_KIND)
            if new_faults:
                new_faults -= faults(model, with_rules=kind == RULED_KIND)

            same_shape: bool = appearance(copy) == appearance(element)
            same_properties: bool = properties(copy) == properties(element)
            is_alone: bool = len(extract.by_type(kind)) == 1
            print(
                f"{path.name} {kind}: {len(list(extract))} instances, alone {is_alone}, same geometry "
                f"{same_shape}, same properties {same_properties}, new faults {dict(new_faults)}"
            )
            yield is_alone and same_shape and same_properties and not new_faults


def solids(path: Path) -> list[Solid]:
    """This reader follows references to other files."""
    reader = STEPCAFControl_Reader()
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.Transfer(document):
        sys.exit(f"Open CASCADE cannot read {path}")

    shape = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetOneShape()
    explorer = TopExp_Explorer(shape, TopAbs_SOLID)
    found: list[Solid] = []
    while explorer.More():
        measured = GProp_GProps()
        BRepGProp.VolumeProperties_s(explorer.Current(), measured)
        found.append(Solid(measured.Mass(), *measured.CentreOfMass().Coord()))
        explorer.Next()
    return sorted(found, key=lambda solid: [round(figure, 3) for figure in solid])


def is_same(first: Solid, second: Solid) -> bool:
    return all(math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-6) for a, b in zip(first, second))


def check_assemble(corpus: Path, examples: Path, scratch: Path) -> Iterator[bool]:
    folder: Path = scratch / "split"
    shutil.copytree(corpus / "as-found/split-assembly", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    top: Path = folder / "s1-c5-214.stp"
    # It is in a folder of its own, where no reference could be followed.
    whole: Path = scratch / "whole.stp"

    for absent in [None, "HEAD_BACK.stp"]:
        if absent:
            (folder / absent).unlink()
        run(examples / "assemble", top, whole)

        before: list[Solid] = solids(top)
        after: list[Solid] = solids(whole)
        same_solids: bool = len(before) == len(after) > 0 and all(map(is_same, before, after))
        marks: int = whole.read_text().count("IDRM_CLASSIFICATION_ASSIGNMENT(")
        print(f"assembly without {absent}: {len(after)} solids of {len(before)}, same {same_solids}, {marks} marks")
        yield same_solids and marks == (1 if absent else 0)


def main(corpus: Path, examples: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        results: list[bool] = [
            *check_assemble(corpus, examples, Path(scratch)),
            *check_extract(corpus, examples, Path(scratch)),
        ]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
