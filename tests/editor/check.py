#!/usr/bin/env python3
"""Checks what rust-analyzer makes of the macro.

Usage: check.py ANALYZER            diagnostics, completion, hover, definitions, `extern` and paths
       check.py ANALYZER AP242.exp  the time to the first completion on that schema

RUST_SRC_PATH must name the `library` folder of the standard library's source.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from connection import Connection, expect

RUNTIME: Path = Path(__file__).resolve().parents[2] / "runtime"
PATIENCE_SECONDS: int = 240
# The protocol's errors for a request that the server dropped and expects again.
CONTENT_MODIFIED: int = -32801
SERVER_CANCELLED: int = -32802

SCHEMA: str = """SCHEMA mine;
USE FROM Disposition_mim;
ENTITY concession SUBTYPE OF (disposition);
  quantity : INTEGER;
END_ENTITY;
END_SCHEMA;
"""

PROGRAM: str = """use express_schema::{ExtendSelect, Model, Ref, express_schema};

express_schema!("mine.exp");
use mine::*;

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = ApprovalItem)]
pub enum Approved {
    Concession(Ref<Concession>),
}

pub fn level(model: &Model, stored: Ref<Concession>) -> &str {
    model.get(stored).level()
}
"""

DOWNSTREAM_PROGRAM: str = """use express_schema::{Entity, Model, Ref, express_schema};

express_schema!(
    inline = "SCHEMA yours; USE FROM mine; ENTITY waiver SUBTYPE OF (concession); days : INTEGER; END_ENTITY; END_SCHEMA;",
    extern = [base::mine],
);
use yours::*;

#[derive(Entity)]
pub struct Permit {
    #[express(supertype)]
    pub waiver: yours::Waiver,
    pub issuer: String,
}

pub fn days(model: &Model, stored: Ref<Permit>) -> i64 {
    model.get(stored).days() + base::level(model, stored.upcast()).len() as i64
}
"""

LARGE_PROGRAM: str = """express_schema::express_schema!("%s", name = large%s);
use large::*;

pub fn check(model: &express_schema::Model, stored: express_schema::Ref<AdvancedFace>) -> bool {
    model.get(stored).same_sense()
}
"""


class Editor(Connection):
    """A language client with one open file."""

    def __init__(self, analyzer: str, crate: Path) -> None:
        super().__init__([analyzer], stderr=subprocess.DEVNULL)
        self.count: int = 0
        self.is_loaded: bool = False
        self.document: dict[str, str] = {"uri": (crate / "src/lib.rs").as_uri()}
        self.text: str = (crate / "src/lib.rs").read_text()
        capabilities: dict[str, Any] = {"experimental": {"serverStatusNotification": True}}
        self.request("initialize", {"rootUri": crate.as_uri(), "capabilities": capabilities, "initializationOptions": {"checkOnSave": False}})
        self.send({"method": "initialized", "params": {}})
        opened: dict[str, Any] = {**self.document, "languageId": "rust", "version": 0, "text": self.text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": opened}})

    def receive(self) -> dict[str, Any]:
        message: dict[str, Any] = super().receive()
        if message.get("method") == "experimental/serverStatus":
            self.is_loaded = message["params"]["quiescent"]
        return message

    def request(self, method: str, params: dict[str, Any]) -> Any:
        """Asks again when the server drops the request, as it does whenever it loads something."""
        deadline: float = time.monotonic() + PATIENCE_SECONDS
        while True:
            self.count += 1
            self.send({"id": self.count, "method": method, "params": params})
            answer: dict[str, Any] = self.receive()
            while "method" in answer or answer["id"] != self.count:
                answer = self.receive()
            if "error" not in answer:
                return answer.get("result")
            is_dropped: bool = answer["error"]["code"] in (CONTENT_MODIFIED, SERVER_CANCELLED)
            expect(is_dropped and time.monotonic() < deadline, f"{method} is answered: {answer['error']}")

    def edit(self, text: str) -> None:
        self.text = text
        changed: dict[str, Any] = {"textDocument": {**self.document, "version": self.count}, "contentChanges": [{"text": text}]}
        self.send({"method": "textDocument/didChange", "params": changed})

    def ask(self, method: str, after: str) -> Any:
        """Asks about the place just past the first `after`."""
        lines: list[str] = self.text[: self.text.index(after) + len(after)].split("\n")
        position: dict[str, int] = {"line": len(lines) - 1, "character": len(lines[-1])}
        return self.request(f"textDocument/{method}", {"textDocument": self.document, "position": position})

    def getters(self) -> set[str]:
        items: list[dict[str, Any]] = (self.ask("completion", "(stored).") or {}).get("items", [])
        return {item["label"].split("(")[0] for item in items}


def wait_for(what: str, condition: Callable[[], bool]) -> None:
    deadline: float = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        expect(time.monotonic() < deadline, what)
        time.sleep(0.2)


def manifest(name: str) -> str:
    return f'[package]\nname = "{name}"\nedition = "2021"\n[dependencies]\nexpress-schema = {{ path = "{RUNTIME}" }}\n'


def make_crate(crate: Path, program: str) -> None:
    (crate / "src").mkdir(exist_ok=True)
    (crate / "Cargo.toml").write_text(manifest("app"))
    (crate / "src/lib.rs").write_text(program)
    (crate / "mine.exp").write_text(SCHEMA)
    subprocess.run(["cargo", "check", "-q"], cwd=crate, check=True)


def diagnostics(analyzer: str, crate: Path) -> list[str]:
    output: str = subprocess.run([analyzer, "diagnostics", "."], cwd=crate, capture_output=True, text=True).stdout
    expect("diagnostic scan complete" in output, f"the scan ends: {output}")
    # Each finding follows a progress line. Those in our own crates are not the application's.
    findings: list[str] = output.split("at crate ")[1:]
    return [finding.split("\n")[0] for finding in findings if finding.startswith("app,")]


def check(analyzer: str, crate: Path) -> None:
    make_crate(crate, PROGRAM)
    found: list[str] = diagnostics(analyzer, crate)
    expect(not found, f"a sound application shows nothing: {found}")
    (crate / "mine.exp").write_text(SCHEMA.replace("INTEGER", "lable"))
    found = diagnostics(analyzer, crate)
    is_on_literal: bool = len(found) == 1 and "line: 2, col: 16" in found[0]
    expect(is_on_literal and "cannot find the type `lable`" in found[0], f"a faulty schema shows our message alone: {found}")

    editor: Editor = Editor(analyzer, crate)
    # Completion answers before loading ends, and until then any answer may be a partial one.
    wait_for(
        "completion offers inherited getters despite the fault",
        lambda: {"quantity", "level", "status"} <= editor.getters() and editor.is_loaded,
    )
    check_navigation(editor)
    (crate / "mine.exp").write_text(SCHEMA.replace("quantity", "count"))
    editor.edit(PROGRAM.replace('"mine.exp"', '"mine.exp",'))
    wait_for("editing the call renews a stale expansion", lambda: "count" in editor.getters())
    editor.server.kill()

    check_downstream(analyzer, crate)
    check_paths(crate)
    print("14 passed, 0 failed")


def check_navigation(editor: Editor) -> None:
    for place, declaration, line in (
        ("stored: Ref<Con", "ENTITY concession SUBTYPE OF (disposition);", "mine.exp:3"),
        ("(stored).lev", "level : label;", "bundled/approval_schema.exp:"),
    ):
        shown: str = str(editor.ask("hover", place))
        expect(declaration in shown, f"hover shows the declaration: {shown}")
        expect(line in shown, f"hover says where it is declared: {shown}")

        targets: list[dict[str, Any]] = editor.ask("definition", place) or []
        starts: list[dict[str, int]] = [target["range"]["start"] for target in targets]
        expect({"line": 2, "character": 16} in starts, f"a definition leads to the macro's argument: {targets}")


def check_downstream(analyzer: str, crate: Path) -> None:
    """Moves the application into a crate upstream, and puts one that names it in `extern` in its place."""
    upstream: Path = crate / "upstream"
    upstream.mkdir()
    for name in ("src", "mine.exp"):
        (crate / name).rename(upstream / name)
    (upstream / "Cargo.toml").write_text(manifest("upstream"))

    (crate / "src").mkdir()
    (crate / "src/lib.rs").write_text(DOWNSTREAM_PROGRAM)
    (crate / "Cargo.toml").write_text(manifest("app") + 'base = { package = "upstream", path = "upstream" }\n')
    subprocess.run(["cargo", "check", "-q"], cwd=crate, check=True)

    editor: Editor = Editor(analyzer, crate)
    wait_for(
        "completion offers the getters of both crates",
        lambda: {"issuer", "days", "count", "level"} <= editor.getters() and editor.is_loaded,
    )
    found: list[dict[str, Any]] = editor.request("textDocument/diagnostic", {"textDocument": editor.document})["items"]
    expect(not found, f"a sound application downstream shows nothing: {found}")
    editor.server.kill()


def check_paths(root: Path) -> None:
    """Makes the crate upstream a member of a workspace, and gives its schema a lint."""
    with (root / "Cargo.toml").open("a") as file:
        file.write("[workspace]\n")
    (root / "upstream/mine.exp").write_text(SCHEMA.replace("END_ENTITY", "WHERE quantity <> ?; END_ENTITY"))

    # Other build systems give the crate's folder as a relative path.
    wrapper: Path = root / "relative"
    wrapper.write_text('#!/bin/sh\nCARGO_MANIFEST_DIR=upstream exec "$@"\n')
    wrapper.chmod(0o755)

    for variables in ({}, {"RUSTC_WORKSPACE_WRAPPER": str(wrapper)}):
        command: list[str] = ["cargo", "check", "-q", "--package", "upstream"]
        result = subprocess.run(command, cwd=root, env={**os.environ, **variables}, capture_output=True, text=True)
        is_shown: bool = result.returncode == 0 and "--> upstream/mine.exp:5:19" in result.stderr
        expect(is_shown, f"a path starts at the workspace's root, with {variables}: {result.stderr}")


def measure(analyzer: str, crate: Path, schema: Path) -> None:
    for options in ("", ", only = [product, advanced_face]"):
        make_crate(crate, LARGE_PROGRAM % (schema, options))
        start: float = time.monotonic()
        editor: Editor = Editor(analyzer, crate)
        wait_for("completion offers inherited getters", lambda: {"same_sense", "bounds"} <= editor.getters())
        first: float = time.monotonic()
        editor.edit(editor.text.replace("same_sense()", "same_sens"))
        editor.getters()
        print(f"{schema.name}{options}: first completion {first - start:.1f} s, after an edit {time.monotonic() - first:.1f} s")
        editor.server.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        if len(sys.argv) > 2:
            measure(sys.argv[1], Path(folder), Path(sys.argv[2]).resolve())
        else:
            check(sys.argv[1], Path(folder))
