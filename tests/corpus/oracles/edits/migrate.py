"""A migration keeps whatever IfcOpenShell's Migrator keeps, has no more faults, and lists each loss."""

import contextlib
import functools
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance
from ifcopenshell.util.schema import Migrator

from . import faults
from .bench import Bench, verdict

NEXT_EDITION: dict[str, str] = {"IFC2X3": "IFC4", "IFC4": "IFC4X3"}
ASSIGNMENT: str = "IfcPresentationStyleAssignment"

# A number, a string or a logical, or the id of an instance in a tuple.
Atom = float | str | bool | tuple[int]


def check(bench: Bench) -> Iterator[bool]:
    for path in bench.models():
        old: ifcopenshell.file = ifcopenshell.open(path)
        if old.schema not in NEXT_EDITION:
            yield bench.refuses("no later edition", "migrate", path, "IFC4")
            continue

        yield check_one_step(bench, path, old)
        if old.schema == "IFC2X3":
            yield check_two_steps(bench, path, old)

    yield check_rewritten_values(bench)


def check_one_step(bench: Bench, path: Path, old: ifcopenshell.file) -> bool:
    edition: str = NEXT_EDITION[old.schema]
    output, printed = bench.write("migrate", path, edition)
    ours: ifcopenshell.file = ifcopenshell.open(output)

    differing: list[entity_instance] = not_the_same(old, ours)
    theirs, new_ids = migrated_by_them(path, edition)
    their_output: Path = bench.new_path("migrator.ifc")
    theirs.write(their_output)

    return verdict(
        f"migrate {path.name} to {edition}, {len(new_ids)} instances, {len(listed(printed))} with losses",
        edition=ours.schema != edition,
        only_theirs=kept_only_by_them(differing, ours, theirs, new_ids),
        unlisted=lost(differing, ours) - listed(printed),
        faults=faults.added(bench, output, their_output),
    )


def check_two_steps(bench: Bench, path: Path, old: ifcopenshell.file) -> bool:
    """Migrator cannot do this, so the result is compared with ours for IFC4."""
    output, printed = bench.write("migrate", path, "IFC4X3")
    new: ifcopenshell.file = ifcopenshell.open(output)
    halfway, _ = bench.write("migrate", path, "IFC4")
    return verdict(
        f"migrate {path.name} to IFC4X3, {len(listed(printed))} with losses",
        unlisted=lost(not_the_same(old, new), new) - listed(printed),
        faults=faults.ours(bench, output) - faults.ours(bench, halfway),
    )


def migrated_by_them(path: Path, edition: str) -> tuple[ifcopenshell.file, dict[int, int]]:
    """The new model, and the new id for each old one."""
    old: ifcopenshell.file = ifcopenshell.open(path)
    new = ifcopenshell.file(schema=edition)
    migrator = Migrator()
    migrator.preprocess(old, new)

    # It prints each attribute that it cannot match, and gives up on an entity that is gone.
    with contextlib.redirect_stdout(io.StringIO()):
        for instance in old:
            with contextlib.suppress(NotImplementedError):
                migrator.migrate(instance, new)
    return new, migrator.migrated_ids


def atoms(value: Any, old_id: Callable[[int], int] = int) -> list[Atom]:
    """An assignment of styles stands for those styles."""
    if isinstance(value, tuple):
        return [atom for member in value for atom in atoms(member, old_id)]
    if not isinstance(value, entity_instance):
        return [] if value is None else [value]
    if not value.id() or value.is_a() == ASSIGNMENT:
        return atoms(value[0], old_id)
    return [(old_id(value.id()),)]


def by_id(model: ifcopenshell.file) -> dict[int, entity_instance]:
    return {instance.id(): instance for instance in model}


def not_the_same(old: ifcopenshell.file, new: ifcopenshell.file) -> list[entity_instance]:
    """The old instances, but for those whose record is the same and has the same attributes. Nothing
    of those is lost, and comparing their values would take long."""
    copies: dict[int, entity_instance] = by_id(new)

    @functools.cache
    def has_same_attributes(entity: str) -> bool:
        first, second = (model.by_type(entity, include_subtypes=False)[0] for model in (old, new))
        return first.get_attribute_names() == second.get_attribute_names()

    return [it for it in old if str(it) != str(copies.get(it.id())) or not has_same_attributes(it.is_a())]


def kept_only_by_them(
    originals: list[entity_instance], ours: ifcopenshell.file, theirs: ifcopenshell.file, new_ids: dict[int, int]
) -> list[str]:
    old_ids: dict[int, int] = {new: old for old, new in new_ids.items()}
    our_instances: dict[int, entity_instance] = by_id(ours)

    found: list[str] = []
    for original in (it for it in originals if it.id() in new_ids):
        old_id: int = original.id()
        their: entity_instance = theirs.by_id(new_ids[old_id])
        our: entity_instance | None = our_instances.get(old_id)

        # In IFC4X3 it makes a number of each count, and we do so only if it is not whole.
        if our is None or our.is_a() != their.is_a() and not our.is_a("IfcQuantityCount"):
            found.append(f"#{old_id} {their.is_a()}")
            continue

        for index, (their_value, our_value) in enumerate(zip(their, our)):
            kept: list[Atom] = atoms(their_value, lambda it: old_ids.get(it, 0))
            # What it has made up, it has not kept.
            if kept and kept != atoms(our_value) and set(kept) <= set(atoms(tuple(original))):
                found.append(f"#{old_id} {their.is_a()}.{their.attribute_name(index)}")
    return found


def lost(originals: list[entity_instance], new: ifcopenshell.file) -> set[int]:
    """The instances that are gone, or that have a value which is nowhere in their new version."""
    copies: dict[int, entity_instance] = by_id(new)

    def is_lost(instance: entity_instance) -> bool:
        copy: entity_instance | None = copies.get(instance.id())
        if copy is None:
            return instance.is_a() != ASSIGNMENT
        before, after = atoms(tuple(instance)), atoms(tuple(copy))
        return before != after and bool(Counter(before) - Counter(after))

    return {instance.id() for instance in originals if is_lost(instance)}


def listed(printed: str) -> set[int]:
    return {int(id) for id in re.findall(r"^#(\d+) \w+: ", printed, re.MULTILINE)}


def check_rewritten_values(bench: Bench) -> bool:
    records: str = (
        "#40=IFCMONETARYUNIT(.EUR.);#41=IFCCALENDARDATE(3,2,2001);#42=IFCCLASSIFICATION('a','b',#41,'c');"
        "#43=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.);#44=IFCLOCALTIME(4,5,6.5,#43,1);"
        "#45=IFCDATEANDTIME(#41,#44);#46=IFCDOCUMENTINFORMATION('d','e',$,$,$,$,$,$,$,$,#45,$,$,$,$,$,$);"
        "#47=IFCQUANTITYCOUNT('f',$,$,2.5);#48=IFCPROPERTYSINGLEVALUE('g','h',IFCCOUNTMEASURE(0.5),$);"
    )
    path: Path = bench.variant(bench.reported("renamed-attributes-2x3.ifc"), {}, records)
    output, printed = bench.write("migrate", path, "IFC4X3")
    new: ifcopenshell.file = ifcopenshell.open(output)

    expected: list[tuple[int, str, Atom]] = [
        (24, "Identification", "B2010"),
        (26, "PredefinedType", "GABLE_ROOF"),
        (90, "Identification", "p1"),
        (40, "Currency", "EUR"),
        (42, "EditionDate", "2001-02-03"),
        (46, "CreationTime", "2001-02-03T04:05:06.5-02:30"),
        (47, "NumberValue", 2.5),
        (48, "NominalValue", 0.5),
        (48, "Specification", "h"),
    ]
    return verdict(
        "migrate values that change their form",
        values=[row for row in expected if atoms(getattr(new.by_id(row[0]), row[1])) != [row[2]]],
        losses=listed(printed),
        faults=faults.added(bench, output),
    )
