"""The faults of an IFC file.

IfcOpenShell is slow on a whole house, so a large file is given to our own validator. ifc.py checks
that the two find the same in those houses."""

import ast
import functools
from collections import Counter
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

import ifcopenshell
import ifcopenshell.express.rule_executor as rule_executor
import ifcopenshell.validate

from .bench import Bench

LARGEST_FOR_IFCOPENSHELL: int = 200_000


def added(bench: Bench, result: Path, *origins: Path) -> dict[str, int]:
    """The faults that `result` has beyond those of `origins`. Ids may differ, so a fault is known by
    its rule."""
    if is_small(result):
        if not theirs(result):
            return {}
        if all(map(is_small, origins)):
            return dict(theirs(result) - sum(map(theirs, origins), Counter()))

    excused: Counter[str] = sum((ours(bench, origin) for origin in origins), Counter())
    return dict(ours(bench, result) - excused)


def is_small(path: Path) -> bool:
    return path.stat().st_size <= LARGEST_FOR_IFCOPENSHELL


@functools.cache
def ours(bench: Bench, path: Path) -> Counter[str]:
    return Counter(bench.run("findings", path).splitlines())


@functools.cache
def theirs(path: Path) -> Counter[str]:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), logger, express_rules=True)
    return Counter(f"{it.get('type')} {it.get('attribute')}" for it in logger.statements)


def compile_rules_once() -> None:
    """IfcOpenShell spends seconds on compiling a schema's rules, and does so anew for each file."""
    compiled: dict[str, CodeType] = {}

    def compile_once(tree: ast.Module, name: str, mode: Any) -> CodeType:
        if name not in compiled:
            compiled[name] = compile(tree, name, mode)
        return compiled[name]

    parsed: set[str] = set()

    def parse_once(source: str) -> ast.Module:
        is_new: bool = source not in parsed
        parsed.add(source)
        return ast.parse(source if is_new else "")

    vars(rule_executor).update(ast=SimpleNamespace(parse=parse_once), compile=compile_once)


compile_rules_once()
