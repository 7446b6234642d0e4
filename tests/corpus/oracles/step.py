"""Checks that Open CASCADE finds the same solids in our STEP output. Usage: step.py CORPUS EXPORTED..."""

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


def is_same(before: list[float], after: list[float]) -> bool:
    return len(before) == len(after) > 0 and all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(before, after))


def main(corpus: Path, folders: list[Path]) -> None:
    verdicts: list[bool] = []
    for original in sorted(corpus.glob("exchange/step/*")):
        before: list[float] = volumes(original)
        for folder in folders:
            after: list[float] = volumes(folder / original.name)
            print(f"{folder.name}/{original.name}: {len(after)} solids of {len(before)}, volume {sum(after):.6g} of {sum(before):.6g}")
            verdicts.append(is_same(before, after))

    print(f"{verdicts.count(True)} passed, {verdicts.count(False)} failed")
    sys.exit(not verdicts or not all(verdicts))


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(folder) for folder in sys.argv[2:]])
