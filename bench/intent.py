"""What finding regularities and patterns achieves and costs."""

import json
import statistics
from collections import Counter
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


def inventory(report: Any) -> Counter[tuple[object, ...]]:
    """Each feature by its type, whether it goes through, and its sizes to a hundredth."""
    return Counter(
        (one["type"], one.get("through"), *((key, round(value + 1e-3, 2)) for key, value in sorted(one.items()) if type(value) is float))
        for one in report["features"]
    )


def features(every: int) -> str:
    judge("stl", every)
    rows = json.loads((WORK / "stl" / "rows.json").read_text())
    parts = [Path(row["input"]) for row in rows if row["exact"]]
    found = {part.stem: [inventory(report_of(part.with_suffix(kind))[1]) for kind in (".stl", ".step")] for part in parts}
    unlike = [name for name, (from_mesh, from_step) in found.items() if from_mesh != from_step]
    plates = []
    for columns, rows_ in ((40, 25), (100, 100)):
        run, report = report_of(write_plate(WORK / "plate.stl", columns, rows_ // every))
        degrees = ", ".join(str(pattern["degree"]) for pattern in report["patterns"])
        plates.append([len(report["features"]), degrees, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"])
    return (
        f"Of the {len(parts)} `stl` parts that are exact, {len(parts) - len(unlike)} give the same features, with the same "
        f"sizes to 0.01, as their designer's STEP. The others: {', '.join(unlike) or 'none'}.\n\n"
        f"{table(['holes in a plate', 'degree of each pattern', 'seconds', 'peak MB'], plates)}"
    )
