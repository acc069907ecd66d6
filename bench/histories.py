"""Feature histories, replayed in the programs that they are written for, and taking blends off."""

import json
import os
import re
import shlex
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from harness import ROOT, SHARED, TRUEUP, WORK, build_target, progress, stl_parts, table

PYTHON = ROOT / "build" / "venv" / "bin" / "python"
FREECAD = ROOT / "build" / "freecad" / "bin" / "freecadcmd"
FOLDER = WORK / "histories"
JUDGED = (("stl", "build123d"), ("stl", "FreeCAD"), ("scan", "build123d"))
FIGURES = ("n", "valid", "exact", "edits", "faces_per_step", "constrained")
DESIGNS = 60
OPENSCAD_SECONDS = 300


def figures_on(line: str) -> dict[str, str]:
    return dict(word.split("=") for word in line.split() if "=" in word)


def judged_row(kind: str, client: str, every: int, seed: int) -> list[object]:
    progress(f"histories: {kind}, {client}")
    option, program = ("--script", PYTHON) if client == "build123d" else ("--freecad", FREECAD)
    convert = (
        f"{shlex.quote(str(TRUEUP))} {{in}} -o {{out}} {option} {{history}} --json {{out}}.json --openscad {{out}}.scad"
    )
    command = [
        sys.executable,
        str(SHARED / "judge" / "history"),
        kind,
        convert,
        f"--client={program}",
        f"--every={every}",
    ]
    command += [f"--seed={seed}", f"--out={FOLDER / f'{kind}-{client}'}"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    (FOLDER / f"{kind}-{client}.log").write_text(output)
    figures = figures_on(output.splitlines()[-1])
    return [f"`{kind}`", client, *(figures.get(name, "") for name in FIGURES)]


def designs_row(every: int, offset: int) -> list[object]:
    progress("histories: random designs")
    build_target("bench_designs")
    command = [str(TRUEUP.parent / "bench_designs"), f"--first={1 + offset}", f"--count={max(1, DESIGNS // every)}"]
    output = subprocess.run([*command, f"--client={PYTHON}"], check=True, stdout=subprocess.PIPE, text=True).stdout
    (FOLDER / "designs.log").write_text(output)
    *rows, totals = map(figures_on, output.splitlines())
    ratio = statistics.median(int(row["steps"]) / int(row["designed"]) for row in rows if "steps" in row)
    return [
        f"random designs that are exact in build123d, in a median of {ratio:.2f} times their own steps",
        totals["exact"],
        totals["designs"],
    ]


def volume_of(stl: Path) -> float:
    corners = [[float(word) for word in line.split()] for line in re.findall(r"vertex (.*)", stl.read_text())]
    triangles = zip(corners[::3], corners[1::3], corners[2::3], strict=True)
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for a, b, c in triangles for i in range(3)) / 6


def renders(source: Path, volume: float) -> bool:
    mesh = source.with_suffix(".stl")
    try:
        run = subprocess.run(["openscad", "-o", mesh, source], capture_output=True, text=True, timeout=OPENSCAD_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return run.returncode == 0 and "WARNING" not in run.stderr and abs(volume_of(mesh) / volume - 1) <= 0.005


def openscad_row(reports: dict[Path, Any]) -> list[object]:
    progress("histories: OpenSCAD")
    verdicts = [
        renders(path.with_suffix(".scad"), report["summary"]["volume"])
        for path, report in reports.items()
        if report["history"]["exact"] and all(step["in_openscad"] for step in report["history"]["steps"])
    ]
    return [
        "exact `stl` histories with only OpenSCAD's steps that it renders with no warning, within 0.5% of the volume",
        sum(verdicts),
        len(verdicts),
    ]


def removal_rows(every: int) -> list[list[object]]:
    progress("histories: taking blends off")
    verdicts = []
    for part in stl_parts()[::every]:
        command = [str(TRUEUP), str(part), "-o", os.devnull, "--json", "/dev/stdout", "--remove", "fillets,chamfers"]
        report = json.loads(subprocess.run(command, capture_output=True).stdout)
        if "removal" in report:
            verdicts.append((not report["removal"]["kept"], report["summary"]["solid"]))
    cleared = [is_flawless for has_none, is_flawless in verdicts if has_none]
    return [
        ["`stl` parts with fillets or chamfers that have none after `--remove`", len(cleared), len(verdicts)],
        ["those of them in which trueup finds no flaw", sum(cleared), len(cleared)],
    ]


def histories(every: int) -> str:
    FOLDER.mkdir(exist_ok=True)
    offset = int(os.environ.get("SEED_OFFSET", "0"))
    judged = [judged_row(kind, client, every, offset) for kind, client in JUDGED]
    paths = [FOLDER / "stl-build123d" / f"{part.stem}.step.json" for part in stl_parts()[::every]]
    reports = {path: json.loads(path.read_text()) for path in paths if path.exists()}
    seconds = [report["summary"]["seconds"]["history"] for report in reports.values()]
    counted = [designs_row(every, offset), openscad_row(reports), *removal_rows(every)]
    return "\n\n".join(
        [
            table(["input", "client", "parts", "valid", "exact", "edits", "faces per step", "constrained"], judged),
            table(["what", "count", "of"], counted),
            f"A history takes {statistics.median(seconds):.2f} s on the median `stl` part, up to {max(seconds):.0f} s.",
        ]
    )
