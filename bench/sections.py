"""The benchmark's sections. Each takes a stride through its inputs and returns Markdown."""

import json
import statistics
import subprocess
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from batches import batches
from beautification import beautification
from clustering import clustering
from drawings import drawings
from fitting_paper import fitting_paper
from harness import CORPUS, ROOT, TRUEUP, WORK, Run, judge, measure, progress, stl_parts, table
from histories import PYTHON, histories
from pattern_paper import pattern_paper
from random_designs import designs
from readers import readers
from rivals import rivals
from scaling import scaling
from scans import scans
from speed import speed
from uncertainty import coverage

from fitting import fitting
from intent import features, regularities

JUDGED_KINDS = ("stl", "mesh", "rough", "nurbs", "iges", "scan", "cloud", "thinned", "partial")
JUDGE_FIGURES = ("n", "valid", "exact", "recall", "precision", "relations", "relations_true", "round_radii", "survived")
STAGE_STRIDE = 6
STAGES = (
    "read",
    "repair",
    "sample",
    "segment",
    "mesh",
    "sharpen",
    "beautify",
    "build",
    "verify",
    "recognise",
    "start and write",
)
WILD_FOLDERS = ("openscad", "meshes", "splines", "scans")


def accuracy(every: int) -> str:
    figures = {kind: judge(kind, every) for kind in JUDGED_KINDS}
    rows = [[f"`{kind}`", *(found[name] for name in JUDGE_FIGURES)] for kind, found in figures.items()]
    return table(["input", "parts", *JUDGE_FIGURES[1:]], rows)


def convert(mesh: Path) -> Run:
    progress(mesh.name)
    return measure(TRUEUP, mesh, "-o", WORK / "result.step")


def stage_row(kind: str, every: int) -> list[object]:
    """Means, so that the columns add up."""
    judge(kind, every)
    inputs = [row["input"] for row in json.loads((WORK / kind / "rows.json").read_text())]
    sums: Counter[str] = Counter()
    for path in inputs:
        run = measure(TRUEUP, path, "-o", WORK / "result.step", "--json", WORK / "result.json")
        seconds = json.loads((WORK / "result.json").read_text())["summary"]["seconds"]
        sums.update(seconds | {"start and write": run.seconds - sum(seconds.values())})
    return [f"`{kind}`", *(f"{1000 * sums[stage] / len(inputs):.0f}" for stage in STAGES)]


def stages(every: int) -> str:
    rows = [stage_row(kind, STAGE_STRIDE * every) for kind in ("stl", "nurbs", "scan", "cloud")]
    return f"Mean milliseconds over every {STAGE_STRIDE * every}th part:\n\n{table(['input', *STAGES], rows)}"


def memory(every: int) -> str:
    peaks = {part.stem: convert(part).megabytes for part in stl_parts()[::every]}
    largest = max(peaks, key=peaks.__getitem__)
    row = [len(peaks), f"{statistics.median(peaks.values()):.0f}", f"{peaks[largest]:.0f}", largest]
    return table(["parts", "median peak MB", "largest peak MB", "on"], [row])


def wild_row(mesh: Path) -> list[object]:
    progress(mesh.name)
    step, report = (WORK / "wild" / f"{mesh.name}.{suffix}" for suffix in ("step", "json"))
    for stale in (step, report):
        stale.unlink(missing_ok=True)
    run = measure(TRUEUP, mesh, "-o", step, "--json", report)
    row: list[object] = [
        f"{mesh.parent.name}/{mesh.name}",
        f"{run.seconds:.2f}",
        "timed out" if run.timed_out else run.status,
    ]
    if not report.exists():
        return [*row, "-", "-", "-", "-"]
    summary = json.loads(report.read_text())["summary"]
    row += ["yes" if summary["solid"] else "no", summary["faces"], f"{summary['analytic_share']:.1%}"]
    # A mesh's chords deviate by design, so only surfaces are held to the tolerance.
    return [*row, "-" if summary["sag"] else f"{summary['deviation']['max'] / summary['tolerance']:.2f}"]


def wild(every: int) -> str:
    (WORK / "wild").mkdir(exist_ok=True)
    meshes = [mesh for folder in WILD_FOLDERS for mesh in sorted((CORPUS / "wild" / folder).iterdir())]
    headings = ["file", "seconds", "exit status", "solid", "faces", "analytic share", "deviation / tolerance"]
    return table(headings, map(wild_row, meshes[::every]))


def served_edits(every: int) -> str:
    command = [str(PYTHON), str(ROOT / "bench" / "served_edits.py"), str(every)]
    edits = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    seconds = [time for time, _ in edits]
    times = [f"{time:.2f} s" for time in (statistics.median(seconds), max(seconds))]
    row = [len(edits), sum(refused for _, refused in edits), sum(time < 1 for time in seconds), *times]
    return table(["parts", "refused", "shown in under a second", "median", "slowest"], [row])


SECTIONS: dict[str, tuple[str, Callable[[int], str]]] = {
    "accuracy": ("Accuracy against the designers' solids", accuracy),
    "designs": ("Random designs", designs),
    "speed": ("Speed", speed),
    "memory": ("Memory", memory),
    "wild": ("Files with no known answer", wild),
    "stages": ("Time by stage", stages),
    "rivals": ("Other converters", rivals),
    "scaling": ("Triangles and threads", scaling),
    "batches": ("Batches", batches),
    "scans": ("Scans and clouds", scans),
    "uncertainty": ("Uncertainties", coverage),
    "drawings": ("Drawings", drawings),
    "clustering": ("Clustering", clustering),
    "fitting": ("Constrained fitting", fitting),
    "buonamici": ("Constrained fitting beside its paper", fitting_paper),
    "regularities": ("Regularities", regularities),
    "beautification": ("Sloppy parts", beautification),
    "features": ("Features and patterns", features),
    "histories": ("Histories", histories),
    "serve": ("Edits in the browser", served_edits),
    "readers": ("Other programs that read the result", readers),
    "gauthier": ("Patterns beside their paper", pattern_paper),
}
