"""What finding regularities and patterns achieves and costs."""

import json
import statistics
from pathlib import Path
from typing import Any

from harness import TRUEUP, WORK, Run, judge, measure, progress, stl_parts, table
from plates import write_plate

INTENT_FIGURES = ("valid", "exact", "relations", "relations_true", "round_radii")


def report_of(part: Path, *options: str) -> tuple[Run, Any]:
    progress(part.name)
    report = WORK / "report.json"
    run = measure(TRUEUP, part, "-o", WORK / "result.step", "--json", report, *options)
    return run, json.loads(report.read_text())


def regularities(every: int) -> str:
    ways = {"rank": "", "freedom": " --solvability freedom", "none": " --no-beautify"}
    figures = {way: judge("iges", every, options) for way, options in ways.items()}
    rows = [[way, *(found[name] for name in INTENT_FIGURES)] for way, found in figures.items()]
    seconds = [report_of(part)[1]["summary"]["seconds"] for part in stl_parts()[:: 3 * every]]
    shares = [times["beautify"] / (sum(times.values()) - times["beautify"]) for times in seconds]
    plates = (write_plate(WORK / "plate.stl", columns, rows_) for columns, rows_ in ((14, 14), (50, 40)))
    small, large = (report_of(plate)[1]["summary"] for plate in plates)
    return (
        f"{table(['solvability, on `iges`', *INTENT_FIGURES], rows)}\n\n"
        f"On every third `stl` part, beautifying adds a median of {statistics.median(shares):.0%} to the time of the "
        f"other stages, and at most {max(shares):.0%}. On a perforated plate, {large['faces']} faces take "
        f"{large['seconds']['beautify'] / small['seconds']['beautify']:.1f} times as long to beautify as {small['faces']}."
    )
