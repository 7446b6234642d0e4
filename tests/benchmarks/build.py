#!/usr/bin/env python3
"""Times the build of a user's crate beside the peers, under Cargo's default profiles.

Usage: build.py [peers] [rebuild] [downstream] [modules] [cold] [first] [scaling] [optimised]; the default is all.
`first` compares with the checkout at BASELINE, if that is set.
Dependencies are built beforehand. Each figure is the median of three builds from a clean crate,
or of five beside a peer.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parents[2]
CORPUS: Path = Path(os.environ.get("EXPRESS_CORPUS", ROOT.parent / "shared/corpus"))
WORK: Path = Path(tempfile.gettempdir()) / "express-schema-build-benchmark"
OURS: str = f'express-schema = {{ path = "{ROOT / "runtime"}" }}\n'
OPTIMISED: str = "[profile.dev.build-override]\nopt-level = 3\n"
COMMANDS: dict[str, list[str]] = {"check": ["check"], "debug": ["build"], "release": ["build", "--release"]}


class Crate:
    """A library crate with one source file."""

    def __init__(self, name: str, manifest_tail: str) -> None:
        self.name: str = name
        self.folder: Path = WORK / name
        (self.folder / "src").mkdir(parents=True, exist_ok=True)
        package: str = f'[package]\nname = "{name}"\nedition = "2021"\n[workspace]\n[dependencies]\n'
        (self.folder / "Cargo.toml").write_text(package + manifest_tail)
        self.write("")

    def write(self, source: str) -> None:
        (self.folder / "src/lib.rs").write_text(source)

    def cargo(self, *arguments: str) -> tuple[float, float]:
        """Seconds, and the peak megabytes of the largest process."""
        start: float = time.perf_counter()
        environment: dict[str, str] = {**os.environ, "CARGO_TARGET_DIR": str(self.folder / "target")}
        process = subprocess.Popen(["cargo", "-q", *arguments], cwd=self.folder, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"cargo {' '.join(arguments)} failed in {self.folder}")
        return time.perf_counter() - start, usage.ru_maxrss / 1000

    def measure(self, mode: str, source: str, package: str | None = None, rounds: int = 3) -> tuple[float, float]:
        self.write("")
        if package is None:
            self.cargo(*COMMANDS[mode])
        self.write(source)
        runs: list[tuple[float, float]] = []
        for _ in range(rounds):
            self.cargo("clean", "-p", package or self.name, *COMMANDS[mode][1:])
            runs.append(self.cargo(*COMMANDS[mode]))
        return summary(runs)


def summary(runs: Sequence[tuple[float, float]]) -> tuple[float, float]:
    return statistics.median(run[0] for run in runs), max(run[1] for run in runs)


def call(schema: str, options: str = "") -> str:
    return f'express_schema::express_schema!("{CORPUS}/long-forms/{schema}.exp"{options});\n'


def show(label: str, figures: tuple[float, float], peer: float | None = None) -> None:
    ratio: str = f"   peer {peer:5.1f} s, {peer / figures[0]:4.1f}x" if peer else ""
    print(f"{label:44} {figures[0]:6.2f} s {figures[1]:5.0f} MB{ratio}", flush=True)


def generated_ap214() -> str:
    crate: Crate = Crate("parts", 'iso-10303-parts = "0.5"\n')
    metadata: bytes = subprocess.check_output(["cargo", "-q", "metadata", "--format-version=1"], cwd=crate.folder)
    package = next(p for p in json.loads(metadata)["packages"] if p["name"] == "iso-10303-parts")
    source: Path = Path(package["manifest_path"]).parent / "src/ap214.rs"
    return f'#![allow(warnings)]\n#[path = "{source}"]\npub mod ap214;\n'


def compare(label: str, ours: Callable[[], tuple[float, float]], peer: Callable[[], tuple[float, float]]) -> None:
    """Round by round, so that a slow spell of the machine falls on both alike."""
    own, other = zip(*((ours(), peer()) for _ in range(5)))
    show(label, summary(own), summary(other)[0])


def peers() -> None:
    ours: Crate = Crate("ours", OURS)
    ruststep: Crate = Crate("with-ruststep", 'ruststep = { version = "0.4", features = ["ap203"] }\n')
    iso: Crate = Crate("with-iso", 'iso-10303 = "0.5"\n')
    for mode in ("check", "debug"):
        ruststep.cargo(*COMMANDS[mode])
        compare(
            f"AP203 {mode}",
            lambda: ours.measure(mode, call("ap203"), rounds=1),
            lambda: ruststep.measure(mode, "", "ruststep", rounds=1),
        )
        compare(
            f"AP214e3 {mode}",
            lambda: ours.measure(mode, call("ap214e3"), rounds=1),
            lambda: iso.measure(mode, generated_ap214(), rounds=1),
        )
    for mode in COMMANDS:
        show(f"AP242e2 {mode}", ours.measure(mode, call("ap242e2")))
        show(f"AP242e2 {mode}, only", ours.measure(mode, call("ap242e2", ", only = [product, advanced_face]")))


def rebuild() -> None:
    ours: Crate = Crate("ours", OURS)
    for schema, options in (("ap214e3", ""), ("ap242e2", ""), ("ap242e2", ", only = [product, advanced_face]")):
        runs: list[tuple[float, float]] = []
        for edit in range(4):
            ours.write(call(schema, options) + f"pub fn edited() -> u32 {{ {edit} }}\n")
            runs.append(ours.cargo("check"))
        show(f"{schema}{options[:6]}, check after an edit", sorted(runs[1:])[1])


def downstream() -> None:
    upstream: Crate = Crate("upstream", OURS)
    ours: Crate = Crate("downstream", OURS + f'upstream = {{ path = "{upstream.folder}" }}\n')
    upstream.write(call("ap242e2", ", name = ap242"))
    schema: str = (
        "SCHEMA mine; USE FROM ap242_managed_model_based_3d_engineering_mim_lf;"
        "ENTITY inspected SUBTYPE OF (product_definition); inspector : person; END_ENTITY; END_SCHEMA;"
    )
    ours.write(f'express_schema::express_schema!(inline = "{schema}", extern = [upstream::ap242]);')
    ours.cargo("check")

    def check(package: str) -> tuple[float, float]:
        ours.cargo("clean", "-p", package)
        return ours.cargo("check", "-p", package)

    whole, added = zip(*((check("upstream"), check("downstream")) for _ in range(3)))
    show("one entity on AP242e2, check, beside AP242e2", summary(added), summary(whole)[0])


def modules() -> None:
    ours: Crate = Crate("ours", OURS)
    show("an empty crate, check", ours.measure("check", ""))
    for name in ("Certification_mim", "Disposition_mim", "Incomplete_data_reference_mechanism_mim"):
        clause: str = f'"{CORPUS}/clauses/{name}.txt", search = ["{CORPUS}/library"]'
        for label, arguments in (("bundled", f'"{name}.exp"'), ("library", clause)):
            show(f"{name[:24]}, {label}, check", ours.measure("check", f"express_schema::express_schema!({arguments});"))

    bundled: str = 'express_schema::express_schema!("Disposition_mim.exp");'
    shipped: str = f'express_schema::express_schema!("{CORPUS}/smrl/modules/disposition/mim.exp", search = ["{CORPUS}/smrl"]);'
    compare(
        "Disposition_mim, bundled beside SMRL, check",
        lambda: ours.measure("check", bundled, rounds=1),
        lambda: ours.measure("check", shipped, rounds=1),
    )


def cold() -> None:
    small: str = OURS.replace(" }", ", default-features = false }")
    for label, tail in (("default features", OURS), ("no features", small), ("build-override", OURS + OPTIMISED)):
        crate: Crate = Crate("cold", tail)
        crate.cargo("fetch")
        shutil.rmtree(crate.folder / "target", ignore_errors=True)
        show(f"dependencies from cold, {label}", crate.cargo("build"))


def longest_chain(folder: Path, root: str) -> float:
    """The seconds of the longest chain of packages that ends in `root`, in the last build in `folder`."""
    report: str = (folder / "target/cargo-timings/cargo-timing.html").read_text()
    units, _ = json.JSONDecoder().raw_decode(report.split("const UNIT_DATA = ")[1])
    seconds: dict[str, float] = {}
    for unit in units:
        seconds[unit["name"]] = seconds.get(unit["name"], 0.0) + unit["duration"]

    # Each line has a depth and a package. Going backwards, a package comes after its dependencies.
    tree: str = subprocess.check_output(["cargo", "-q", "tree", "--no-dedupe", "--prefix=depth", "-p", root], cwd=folder, text=True)
    longest_at: dict[int, float] = {}
    for depth, name in reversed(re.findall(r"^(\d+)(\S+)", tree, flags=re.M)):
        chain: float = seconds.get(name, 0.0) + longest_at.pop(int(depth) + 1, 0.0)
        longest_at[int(depth)] = max(chain, longest_at.get(int(depth), 0.0))
    return longest_at[0]


def first() -> None:
    """The disposition example as an application of its own, and as the README runs it."""
    checkouts: dict[str, Path] = {"ours": ROOT}
    if "BASELINE" in os.environ:
        checkouts["baseline"] = Path(os.environ["BASELINE"]).resolve()

    runs: dict[str, list[float]] = {}
    for _ in range(int(os.environ.get("ROUNDS", "3"))):
        for label, checkout in checkouts.items():
            crate: Crate = Crate("first", f'express-schema = {{ path = "{checkout / "runtime"}" }}\n')
            shutil.copy(ROOT / "runtime/examples/disposition.rs", crate.folder / "src/main.rs")
            shutil.copy(checkout / "Cargo.lock", crate.folder)
            crate.cargo("fetch")
            shutil.rmtree(crate.folder / "target", ignore_errors=True)
            runs.setdefault(f"an application, {label}", []).append(crate.cargo("build", "--timings")[0])
            runs.setdefault(f"its longest chain, {label}", []).append(longest_chain(crate.folder, "first"))

        shutil.rmtree(crate.folder / "target")
        readme: list[str] = ["-p", "express-schema", "--example", "disposition"]
        seconds, _ = crate.cargo("build", "--manifest-path", str(ROOT / "Cargo.toml"), *readme)
        runs.setdefault("the README's first command", []).append(seconds)

    for label, times in runs.items():
        print(f"{label:44} {statistics.median(times):6.2f} s", flush=True)


def optimised() -> None:
    ours: Crate = Crate("optimised", OURS + OPTIMISED)
    for schema in ("ap203", "ap214e3", "ap242e2"):
        show(f"{schema} check, build-override", ours.measure("check", call(schema)))


def copies_of_ap214(count: int) -> str:
    """AP214's declarations `count` times over in one schema, each copy with names of its own."""
    text: str = re.sub(r"--[^\n]*", "", re.sub(r"\(\*.*?\*\)", "", (CORPUS / "long-forms/ap214e3.exp").read_text(), flags=re.S))
    body: str = text[text.index(";") + 1 : text.upper().rindex("END_SCHEMA")]
    declared: list[str] = re.findall(r"\b(?:ENTITY|TYPE|FUNCTION|RULE)\s+(\w+)", body) + re.findall(r"\bdummy_\w+", body)
    names: set[str] = {name.lower() for name in declared}

    def renamed(copy: int) -> str:
        return re.sub(r"'[^']*'|\w+", lambda word: f"{word[0]}_{copy}" if word[0].lower() in names else word[0], body)

    return "SCHEMA s;" + "".join(renamed(copy) for copy in range(count)) + "END_SCHEMA;"


def nesting(depth: int) -> str:
    rules: str = "".join(f"r{n} : {'(' * depth}a{' + 1)' * depth} > 0;\n" for n in range(200))
    return f"SCHEMA s; ENTITY e; a : INTEGER; WHERE {rules} END_ENTITY; END_SCHEMA;"


def diamonds(depth: int) -> str:
    def level(n: int) -> str:
        sides: str = "".join(f"ENTITY {side}{n} SUBTYPE OF (top{n}); END_ENTITY;" for side in ("left", "right"))
        return f"{sides} ENTITY top{n + 1} SUBTYPE OF (left{n}, right{n}); END_ENTITY;\n"

    return f"SCHEMA s; ENTITY top0; a : INTEGER; END_ENTITY; {''.join(map(level, range(depth)))} END_SCHEMA;"


def scaling() -> None:
    ours: Crate = Crate("ours", OURS)
    cases: list[tuple[Callable[[int], str], list[int]]] = [(copies_of_ap214, [1, 10]), (nesting, [25, 250]), (diamonds, [10, 20, 40])]
    for schema, sizes in cases:
        for size in sizes:
            (ours.folder / "s.exp").write_text(schema(size))
            for label, options in (("", ""), (", no types", ", only = []")):
                source: str = f'express_schema::express_schema!("s.exp"{options});'
                show(f"{schema.__name__} {size}{label}, check", ours.measure("check", source, rounds=1))


if __name__ == "__main__":
    parts: list[Callable[[], None]] = [peers, rebuild, downstream, modules, cold, first, scaling, optimised]
    for part in parts:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
