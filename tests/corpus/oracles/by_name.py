"""Checks reflection and the example `properties` against IfcOpenShell.

Usage: by_name.py CORPUS EXPORTED EXAMPLES
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.element
from ifcopenshell import ifcopenshell_wrapper as wrapper


def type_text(declared: Any) -> str:
    if aggregate := declared.as_aggregation_type():
        element: str = type_text(aggregate.type_of_element())
        return f"{aggregate_text(aggregate)} {element}"
    if named := declared.as_named_type():
        return named.declared_type().name()
    return declared.as_simple_type().declared_type().upper()


def aggregate_text(aggregate: Any) -> str:
    upper: int | str = "?" if aggregate.bound2() < 0 else aggregate.bound2()
    return f"{aggregate.type_of_aggregation_string().upper()} [{aggregate.bound1()}:{upper}] OF"


def entities_in(declared: Any) -> set[str]:
    """The entities that a type or a declaration leads to."""
    if isinstance(declared, wrapper.entity):
        return {declared.name()}
    if isinstance(declared, wrapper.select_type):
        return {name for item in declared.select_list() for name in entities_in(item)}
    if isinstance(declared, wrapper.aggregation_type):
        return entities_in(declared.type_of_element())
    if isinstance(declared, (wrapper.named_type, wrapper.type_declaration)):
        return entities_in(declared.declared_type())
    return set()


def entity_facts(entity: Any, referrers: dict[str, set[str]]) -> Iterator[str]:
    yield f"abstract {str(entity.is_abstract()).lower()}"
    yield from (f"supertype {it.name()}" for it in [entity.supertype()] if it)
    yield from (f"subtype {it.name()}" for it in entity.subtypes())

    for position, (attribute, is_derived) in enumerate(zip(entity.all_attributes(), entity.derived())):
        optional: str = "OPTIONAL " if attribute.optional() else ""
        rest: str = "derived" if is_derived else f": {optional}{type_text(attribute.type_of_attribute())}"
        yield f"attribute {position} {attribute.name()} {rest}"

    for inverse in entity.all_inverse_attributes():
        aggregate: str = f"{aggregate_text(inverse)} " if inverse.type_of_aggregation_string() else ""
        target: str = f"{inverse.entity_reference().name()} FOR {inverse.attribute_reference().name()}"
        yield f"inverse {inverse.name()} : {aggregate}{target}"

    lineage: list[Any] = [entity]
    while supertype := lineage[-1].supertype():
        lineage.append(supertype)
    yield from (f"referrer {name}" for name, targets in referrers.items() if any(it.name() in targets for it in lineage))


def their_facts(schema: Any) -> Iterator[str]:
    referrers: dict[str, set[str]] = {
        f"{entity.name()}.{attribute.name()}": entities_in(attribute.type_of_attribute())
        for entity in schema.entities()
        for attribute in entity.attributes()
    }
    for entity in schema.entities():
        yield from (f"{entity.name()} {fact}" for fact in entity_facts(entity, referrers))

    for declared in schema.declarations():
        if alias := declared.as_type_declaration():
            yield f"{alias.name()} = {type_text(alias.declared_type())}"
        elif select := declared.as_select_type():
            yield f"{select.name()} = SELECT ({', '.join(it.name() for it in select.select_list())})"
        elif enumeration := declared.as_enumeration_type():
            yield f"{enumeration.name()} = ENUMERATION OF ({', '.join(enumeration.enumeration_items())})"


def comparable(fact: str) -> str:
    """IfcOpenShell keeps neither widths nor UNIQUE, and sorts the items of selects and enumerations."""
    fact = re.sub(r"(STRING|BINARY)\(\d+\)( FIXED)?", r"\1", fact).replace("OF UNIQUE", "OF")
    return re.sub(r"\((.*)\)$", lambda items: str(sorted(items[1].split(", "))), fact)


def reflection_agrees(exported: Path) -> bool:
    ours: set[str] = set(map(comparable, (exported / "ifc4.reflection").read_text().splitlines()))
    theirs: set[str] = set(map(comparable, their_facts(ifcopenshell.schema_by_name("IFC4"))))

    print(f"reflection of IFC4: {len(ours)} facts ours, {len(theirs)} theirs")
    if ours != theirs:
        print(f"  only ours {sorted(ours - theirs)[:9]}, only theirs {sorted(theirs - ours)[:9]}")
    return ours == theirs


def plain(value: Any) -> Any:
    """A value of either side, in one form. IfcOpenShell adds each set's id, and has no marks."""
    if isinstance(value, ifcopenshell.entity_instance):
        return {"ref": value.id()}
    if not isinstance(value, dict):
        return value
    if value.keys() == {"enum"}:
        return value["enum"]
    if value == {"unknown": True}:
        return "UNKNOWN"
    return {"?" if name is None else name: plain(it) for name, it in value.items() if name != "id"} or None


def properties_agree(corpus: Path, examples: Path, path: Path) -> bool:
    model: ifcopenshell.file = ifcopenshell.open(path)
    sets: dict[str, Any] = {it.GlobalId: ifcopenshell.util.element.get_psets(it) for it in model.by_type("IfcElement")}
    theirs: dict[str, Any] = {element: plain(found) for element, found in sets.items() if found}

    schema: Path = corpus / "long-forms" / f"{model.schema.lower()}.exp"
    printed: bytes = subprocess.run([examples / "properties", schema, path], check=True, capture_output=True).stdout
    ours: dict[str, Any] = plain(json.loads(printed)) or {}

    count: int = sum(len(values or ()) for found in ours.values() for values in found.values())
    print(f"{path.name}: {count} values of {len(ours)} elements")
    for element in [it for it in ours.keys() | theirs.keys() if ours.get(it) != theirs.get(it)][:2]:
        print(f"  {element}: ours {ours.get(element)}, theirs {theirs.get(element)}")
    return ours == theirs


def main(corpus: Path, exported: Path, examples: Path) -> None:
    buildings: list[Path] = sorted(corpus.glob("exchange/ifc/*.ifc"))
    outcomes: list[bool] = [reflection_agrees(exported), *(properties_agree(corpus, examples, it) for it in buildings)]

    print(f"{sum(outcomes)} passed, {outcomes.count(False)} failed")
    sys.exit(not (all(outcomes) and buildings))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
