"""Whether other programs open the results as solids of the volume that trueup reports."""

import json
import math
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

from harness import CORPUS, ROOT, WORK, judge, progress, table
from histories import FREECAD, PYTHON

PROCESSOR_SECONDS = 90  # arris takes minutes over some spline faces.
VOLUME_SHARE = 1e-3
SLOW = "out of time"


@cache
def volume_in(reader: str, step: Path) -> float | str:
    """Or why there is none. Not a number if the solid opened, and time ran out on its volume."""
    program = FREECAD if reader == "FreeCAD" else PYTHON
    command = ["prlimit", f"--cpu={PROCESSOR_SECONDS}", str(program), str(ROOT / "bench" / "read_with.py")]
    run = subprocess.run(command, env={**os.environ, "READER": reader, "STEP": str(step)}, capture_output=True)
    for line in run.stdout.decode(errors="replace").splitlines():
        if line.startswith("volume "):
            return float(line.removeprefix("volume "))
        if line.startswith("refused"):
            return line
    if run.returncode == -9 and run.stdout.startswith(b"opened"):
        return math.nan
    return SLOW if run.returncode == -9 else f"exit status {run.returncode}"


def row(what: str, reader: str, volumes: dict[Path, float | None]) -> list[object]:
    progress(f"readers: {what}, {reader}")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = dict(zip(volumes, pool.map(partial(volume_in, reader), volumes), strict=True))
    opened = {step: volume for step, volume in found.items() if isinstance(volume, float)}
    known = [(step, volume) for step, volume in volumes.items() if volume is not None and step in opened]
    same = {step for step, volume in known if math.isclose(opened[step], volume, rel_tol=VOLUME_SHARE)}
    for step in volumes:
        if step not in same and (step not in opened or known):
            progress(f"  {step.name}: {found[step]}")
    unmeasured = sum(math.isnan(volume) for volume in opened.values())
    compared: list[object] = [len(same), unmeasured] if known else ["", ""]
    return [what, reader, len(volumes), len(opened), list(found.values()).count(SLOW), *compared]


def results_of(kind: str, every: int) -> dict[Path, float | None]:
    for report in (WORK / kind).glob("*.step.json"):
        report.unlink()
    judge(kind, every, " --json {out}.json")
    summaries = {path: json.loads(path.read_text())["summary"] for path in sorted((WORK / kind).glob("*.step.json"))}
    return {path.with_suffix(""): summary["volume"] for path, summary in summaries.items()}


def readers(every: int) -> str:
    rows = []
    for kind in ("stl", "scan"):
        results = results_of(kind, every)
        rows += [row(f"`{kind}` results", reader, results) for reader in ("FreeCAD", "build123d", "arris")]
        designed: dict[Path, float | None] = {CORPUS / "parts" / step.name: None for step in results}
        rows.append(row("the designers' files of these", "arris", designed))
    headings = ["files", "reader", "count", "open as valid solids", SLOW, "with trueup's volume", "volume " + SLOW]
    return table(headings, rows)
