"""One part of a batch, on a worker that need not share a file system with anyone."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trueup_command import executable


@dataclass(frozen=True)
class Remote:
    record: dict[str, Any]
    outputs: dict[str, bytes]
    """By the suffixes of their names."""


def convert_remotely(name: str, content: bytes, constraints: bytes | None, words: list[str]) -> Remote:
    """Runs a batch of this one part, which gives it its own process and its limits."""
    with tempfile.TemporaryDirectory(prefix="trueup-") as scratch:
        parts, results, stated = (Path(scratch) / leaf for leaf in ("parts", "results", "constraints"))
        parts.mkdir()
        (parts / name).write_bytes(content)
        if constraints is not None:
            stated.write_bytes(constraints)
            words = [*words, f"--constraints={stated}"]
        run = subprocess.run([executable(), "batch", parts, "-o", results, "--quiet", *words], capture_output=True)
        path = next(results.glob(".trueup-batch/*.json"), None)
        if path is None:
            raise RuntimeError(run.stderr.decode(errors="replace").strip() or "the worker's process was killed")
        record = json.loads(path.read_bytes())
        return Remote(record, {suffix: next(results.glob("*" + suffix)).read_bytes() for suffix in record["outputs"]})
