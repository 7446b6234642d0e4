"""The files that the checks work on, and the examples that they run."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Bench:
    corpus: Path
    examples: Path
    scratch: Path

    def models(self) -> list[Path]:
        """Every building, and the small files on which editing has been reported to go wrong."""
        buildings: list[Path] = sorted(self.corpus.glob("exchange/ifc/*.ifc"))
        reported: list[Path] = sorted(self.corpus.glob("as-found/editing/*.ifc"))
        if not buildings or not reported:
            sys.exit(f"{self.corpus} lacks its buildings or the folder as-found/editing")
        return buildings + reported

    def reported(self, name: str) -> Path:
        return self.corpus / "as-found/editing" / name

    def new_path(self, name: str) -> Path:
        """What is known of a file is remembered by its path, so no path is used twice."""
        return self.scratch / f"{len(list(self.scratch.iterdir()))}-{name}"

    def variant(self, path: Path, changes: dict[str, str], records: str = "") -> Path:
        """A copy of a small file, with some of its text replaced and with more records."""
        text: str = path.read_text()
        for old, new in (changes | {"ENDSEC;\nEND-ISO": f"{records}\nENDSEC;\nEND-ISO"}).items():
            if old not in text:
                sys.exit(f"{path} has no `{old}`")
            text = text.replace(old, new)

        copy: Path = self.new_path(path.name)
        copy.write_text(text)
        return copy

    def run(self, example: str, *arguments: Path | str) -> str:
        command: list[Path | str] = [self.examples / example, *arguments]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} failed: {done.stderr}")
        return done.stdout

    def write(self, example: str, *arguments: Path | str) -> tuple[Path, str]:
        """The file that an example writes, and what it prints."""
        output: Path = self.new_path(f"{example}.ifc")
        return output, self.run(example, *arguments, output)

    def refuses(self, reason: str, example: str, *arguments: Path | str) -> bool:
        output: Path = self.new_path("refused.ifc")
        done = subprocess.run([self.examples / example, *arguments, output], capture_output=True, text=True)
        is_refused: bool = done.returncode == 1 and reason in done.stderr and not output.exists()
        return verdict(f"{example} refuses with `{reason}`", otherwise=[] if is_refused else [done])


def verdict(title: str, **complaints: object) -> bool:
    """Each of `complaints` is what is wrong in one respect, and so must be empty."""
    wrong: dict[str, str] = {name: f"{found!s:.400}" for name, found in complaints.items() if found}
    print(f"{title}: {wrong or 'as it should be'}", flush=True)
    return not wrong
