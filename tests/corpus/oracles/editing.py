"""Runs the examples that edit files, and has IfcOpenShell and Open CASCADE judge what they write.
Usage: editing.py CORPUS EXAMPLES [NAME...], where EXAMPLES is the folder of the built examples."""

import importlib
import sys
import tempfile
import time
from pathlib import Path

# The checkout must stay clean.
sys.dont_write_bytecode = True

from edits.bench import Bench

NAMES: list[str] = ["assemble", "extract", "merge", "remove", "migrate"]


def main(corpus: Path, examples: Path, names: list[str]) -> None:
    results: list[bool] = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(corpus, examples, Path(scratch))
        for name in names:
            start: float = time.monotonic()
            results.extend(importlib.import_module(f"edits.{name}").check(bench))
            print(f"{name} took {time.monotonic() - start:.0f} s")

    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:] or NAMES)
