"""Checks our IFC output and findings against IfcOpenShell. Usage: ifc.py CORPUS EXPORTED"""

import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.validate

Finding = tuple[int, str]


def plain(value: Any) -> Any:
    if isinstance(value, ifcopenshell.entity_instance):
        return f"#{value.id()}" if value.id() else (value.is_a(), plain(value.wrappedValue))
    return tuple(map(plain, value)) if isinstance(value, (tuple, list)) else value


def contents(model: ifcopenshell.file) -> dict[int, tuple[str, Any]]:
    return {instance.id(): (instance.is_a(), plain(list(instance))) for instance in model}


def their_findings(model: ifcopenshell.file) -> Counter[Finding]:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    found: Counter[Finding] = Counter()
    for statement in logger.statements:
        instance = re.search(r"#(\d+)\s*=", str(statement.get("instance")))
        found[(int(instance[1]) if instance else 0, str(statement.get("attribute")).split(".")[-1].lower())] += 1
    return found


def our_findings(path: Path) -> Counter[Finding]:
    rows: list[list[str]] = [line.split() for line in path.read_text().splitlines()]
    return Counter((int(id), rule.split(".")[-1].lower()) for id, _, rule in rows)


def main(corpus: Path, exported: Path) -> None:
    failed: int = 0
    originals: list[Path] = sorted(corpus.glob("exchange/*/*.ifc"))
    for original in originals:
        model: ifcopenshell.file = ifcopenshell.open(original)
        is_same: bool = contents(model) == contents(ifcopenshell.open(exported / original.name))
        theirs, ours = their_findings(model), our_findings(exported / f"{original.name}.findings")
        print(f"{original.name}: same values {is_same}, findings {ours.total()} ours, {theirs.total()} theirs")
        if not is_same or ours != theirs:
            print(f"  only ours {list(ours - theirs)[:5]}, only theirs {list(theirs - ours)[:5]}")
            failed += 1
    print(f"{len(originals) - failed} passed, {failed} failed")
    sys.exit(failed > 0 or not originals)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
