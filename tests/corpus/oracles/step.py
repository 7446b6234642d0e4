"""Checks that Open CASCADE finds the same solids in our STEP output. Usage: step.py CORPUS EXPORTED"""

import math
import sys
from pathlib import Path

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def volumes(path: Path) -> list[float]:
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone:
        sys.exit(f"Open CASCADE cannot read {path}")
    reader.TransferRoots()
    solids = TopExp_Explorer(reader.OneShape(), TopAbs_SOLID)
    found: list[float] = []
    while solids.More():
        properties = GProp_GProps()
        BRepGProp.VolumeProperties_s(solids.Current(), properties)
        found.append(properties.Mass())
        solids.Next()
    return sorted(found)


def main(corpus: Path, exported: Path) -> None:
    failed: int = 0
    originals: list[Path] = sorted(corpus.glob("exchange/step/*"))
    for original in originals:
        before, after = volumes(original), volumes(exported / original.name)
        is_same: bool = len(before) == len(after) > 0 and all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(before, after))
        print(f"{original.name}: {len(after)} solids of {len(before)}, volume {sum(after):.6g} of {sum(before):.6g}")
        failed += not is_same
    print(f"{len(originals) - failed} passed, {failed} failed")
    sys.exit(failed > 0 or not originals)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
