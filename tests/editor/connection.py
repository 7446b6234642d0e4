"""The messages between a script and a language server."""

import atexit
import json
import subprocess
import sys
from typing import Any


class Connection:
    """A server that runs until the script ends."""

    def __init__(self, command: list[str], stderr: int | None = None) -> None:
        self.server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr)
        atexit.register(self.server.kill)

    def send(self, message: dict[str, Any]) -> None:
        body: bytes = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> dict[str, Any]:
        header: bytes = self.server.stdout.readline()
        expect(bool(header), "the server keeps running")
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(int(header.split(b":")[1])))


def expect(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"failed: {what}")
