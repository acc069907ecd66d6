"""The benchmark's section on drawings."""

import json
from pathlib import Path

from harness import CORPUS, TRUEUP, WORK, measure, progress, table

HEADINGS = ("drawing", "seconds", "exit status", "input", "result", "closed", "deviation mm", "tolerance mm", "sag mm")


def listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in counts.items() if count)


def drawing_row(drawing: Path) -> list[object]:
    progress(drawing.name)
    dxf, report = (WORK / "drawings" / f"{drawing.name}.{suffix}" for suffix in ("dxf", "json"))
    report.unlink(missing_ok=True)
    run = measure(TRUEUP, drawing, "-o", dxf, "--json", report)
    row: list[object] = [drawing.name, f"{run.seconds:.3f}", run.status]
    if not report.exists():
        return row + ["-"] * (len(HEADINGS) - len(row))
    summary = json.loads(report.read_text())["summary"]
    lengths = (f"{length:.2g}" for length in (summary["deviation"]["max"], summary["tolerance"], summary["sag"]))
    return [*row, listed(summary["input"]), listed(summary["output"]), summary["closed_contours"], *lengths]


def drawings(every: int) -> str:
    (WORK / "drawings").mkdir(exist_ok=True)
    return table(HEADINGS, map(drawing_row, sorted((CORPUS / "wild" / "drawings").iterdir())[::every]))
