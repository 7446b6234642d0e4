#!/usr/bin/env python3
"""Measures `express-schema lsp`: the time from a keystroke to its diagnostics, and its memory.

Usage: measure.py BINARY CORPUS [latency] [library] [requests] [memory]

Each keystroke is a letter of a new entity, so most leave the schema broken. The processor time is
that of all threads, and depends less on the machine's load. It and the memory are read from /proc,
which needs Linux.
"""

import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from connection import Connection, expect

TYPED: str = "ENTITY typed; size : REAL; WHERE wr1 : size > 0; END_ENTITY; "
EDITS: int = 10_000
# Of the modules in ISO's library, one in so many is measured.
SAMPLE: int = 10

MODULE: str = "smrl/modules/disposition/mim.exp"
AP242_LONG: str = "long-forms/ap242e4.exp"
AP242_SHORT: str = "smrl/modules/ap242_managed_model_based_3d_engineering/mim.exp"


class Typist(Connection):
    """Has one file of the corpus open, with all of `smrl` to search, and types before its END_SCHEMA."""

    def __init__(self, binary: str, corpus: Path, name: str) -> None:
        super().__init__([binary, "lsp"])
        self.root = tempfile.TemporaryDirectory()
        self.uri: str = (corpus / name).as_uri()
        self.text: str = (corpus / name).read_text(errors="replace")
        self.cursor: dict[str, int] = self.position(self.text.rindex("END_SCHEMA"))
        self.count: int = 0

        options: dict[str, Any] = {"search": [str(corpus / "smrl")]}
        self.request("initialize", {"rootUri": Path(self.root.name).as_uri(), "capabilities": {}, "initializationOptions": options})

        document: dict[str, Any] = {"uri": self.uri, "languageId": "express", "version": self.count, "text": self.text}
        self.opening: float = timed(lambda: self.tell("textDocument/didOpen", {"textDocument": document}))

    def __enter__(self) -> "Typist":
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()
        self.root.cleanup()

    def position(self, offset: int) -> dict[str, int]:
        lines: list[str] = self.text[:offset].split("\n")
        return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}

    def request(self, method: str, params: dict[str, Any]) -> Any:
        self.count += 1
        self.send({"id": self.count, "method": method, "params": params})
        while "id" not in (answer := self.receive()):
            pass
        expect("error" not in answer, f"{method} is answered: {answer.get('error')}")
        return answer["result"]

    def tell(self, method: str, params: dict[str, Any]) -> None:
        """Sends a new version of the text, and waits for its diagnostics."""
        self.send({"method": method, "params": params})
        while True:
            published: dict[str, Any] = self.receive()["params"]
            if published.get("uri") == self.uri and published.get("version") == self.count:
                self.diagnostics: list[dict[str, Any]] = published["diagnostics"]
                expect("a bug" not in str(self.diagnostics), f"{self.uri} is compiled")
                return

    def replace(self, start: int, end: int, text: str) -> None:
        """The columns count from where the typing began."""
        self.count += 1
        ends: list[dict[str, int]] = [{**self.cursor, "character": self.cursor["character"] + at} for at in (start, end)]
        change: dict[str, Any] = {"range": {"start": ends[0], "end": ends[1]}, "text": text}
        self.tell("textDocument/didChange", {"textDocument": {"uri": self.uri, "version": self.count}, "contentChanges": [change]})

    def keystrokes(self) -> Iterator[float]:
        """Types the entity and deletes it, for ever, and yields the time of each edit."""
        while True:
            # A new name each time would show a table of words that only grows.
            text: str = TYPED.replace("typed", f"t{self.count:05}")
            before: int = len(self.diagnostics)
            for at, letter in enumerate(text):
                yield timed(lambda: self.replace(at, at, letter))
            expect(len(self.diagnostics) == before, "the finished entity has no fault")
            yield timed(lambda: self.replace(0, len(text), ""))

    def sample(self, count: int) -> tuple[list[float], float]:
        """The times of `count` keystrokes, and their mean processor time."""
        before: float = self.processor_time()
        times: list[float] = list(islice(self.keystrokes(), count))
        return times, (self.processor_time() - before) / count

    def processor_time(self) -> float:
        fields: list[str] = Path(f"/proc/{self.server.pid}/stat").read_text().split()
        user, system = fields[13:15]
        return (int(user) + int(system)) * 1000 / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        status: str = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1024


def timed(work: Callable[[], object]) -> float:
    """In milliseconds."""
    start: float = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


def latency(binary: str, corpus: Path) -> None:
    for name in (MODULE, AP242_LONG, AP242_SHORT):
        with Typist(binary, corpus, name) as typist:
            times, processor = typist.sample(len(TYPED) + 2)
            print(
                f"{name}: open {typist.opening:.0f} ms; keystroke median {statistics.median(times):.1f} ms, "
                f"slowest {max(times):.1f} ms, processor {processor:.1f} ms; {typist.megabytes():.0f} MB"
            )


def library(binary: str, corpus: Path) -> None:
    medians: list[tuple[float, str]] = []
    processor_times: list[float] = []
    for path in sorted(corpus.glob("smrl/modules/*/mim.exp"))[::SAMPLE]:
        with Typist(binary, corpus, str(path)) as typist:
            times, processor = typist.sample(9)
            medians.append((statistics.median(times), path.parent.name))
            processor_times.append(processor)

    medians.sort()
    quick: int = sum(median < 50 for median, _ in medians)
    print(f"{len(medians)} modules of smrl: keystroke median {medians[len(medians) // 2][0]:.1f} ms; {quick} are under 50 ms")
    print(f"  processor: median {statistics.median(processor_times):.0f} ms, most {max(processor_times):.0f} ms")
    print("  the slowest: " + ", ".join(f"{name} {median:.0f} ms" for median, name in medians[-5:]))


def requests(binary: str, corpus: Path) -> None:
    for name in (MODULE, AP242_LONG, AP242_SHORT):
        with Typist(binary, corpus, name) as typist:
            supertype: int = re.search(r"SUBTYPE OF \(\s*", typist.text).end()
            params: dict[str, Any] = {"textDocument": {"uri": typist.uri}, "position": typist.position(supertype), "context": {"includeDeclaration": True}}

            results: list[str] = []
            for method in ("definition", "hover", "completion", "documentSymbol", "references"):
                took: float = timed(lambda: expect(bool(typist.request(f"textDocument/{method}", params)), f"{method} finds something"))
                results.append(f"{method} {took:.0f} ms")
            print(f"{name}: {', '.join(results)}")


def memory(binary: str, corpus: Path) -> None:
    with Typist(binary, corpus, MODULE) as typist:
        sizes: list[str] = []
        for count, _ in enumerate(islice(typist.keystrokes(), EDITS), start=1):
            if count in (100, 1000, EDITS // 2, EDITS):
                sizes.append(f"{typist.megabytes():.1f} MB after {count}")
        print(f"{MODULE}: {', '.join(sizes)} edits")


def main() -> None:
    parts: dict[str, Callable[[str, Path], None]] = {part.__name__: part for part in (latency, library, requests, memory)}
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(parts):
        sys.exit(__doc__)

    for name in sys.argv[3:] or parts:
        print(f"== {name} (load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores)", flush=True)
        parts[name](sys.argv[1], Path(sys.argv[2]).resolve())


if __name__ == "__main__":
    main()
