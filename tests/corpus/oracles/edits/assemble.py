"""A split assembly that is merged into one file has the same solids in Open CASCADE."""

import math
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from .bench import Bench


class Solid(NamedTuple):
    volume: float
    x: float
    y: float
    z: float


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


def check(bench: Bench) -> Iterator[bool]:
    folder: Path = bench.scratch / "split"
    shutil.copytree(bench.corpus / "as-found/split-assembly", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    top: Path = folder / "s1-c5-214.stp"
    # It is in a folder of its own, where no reference could be followed.
    whole: Path = bench.scratch / "whole.stp"

    for absent in [None, "HEAD_BACK.stp"]:
        if absent:
            (folder / absent).unlink()
        bench.run("assemble", top, whole)

        before: list[Solid] = solids(top)
        after: list[Solid] = solids(whole)
        same_solids: bool = len(before) == len(after) > 0 and all(map(is_same, before, after))
        marks: int = whole.read_text().count("IDRM_CLASSIFICATION_ASSIGNMENT(")
        print(f"assembly without {absent}: {len(after)} solids of {len(before)}, same {same_solids}, {marks} marks")
        yield same_solids and marks == (1 if absent else 0)
