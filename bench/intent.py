"""What finding regularities and patterns achieves and costs."""

import json
import statistics
from pathlib import Path
from typing import Any

from harness import TRUEUP, WORK, Run, judge, measure, progress, stl_parts, table
from plates import write_plate

SAME_SIZE = 0.02  # Millimetres or degrees.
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
    plates = [write_plate(WORK / f"plate-{side}.stl", side, other) for side, other in ((14, 14), (50, 40))]
    # They take turns and the best of three counts, since the smaller takes only milliseconds.
    turns = [[report_of(plate)[1]["summary"] for plate in plates] for _ in range(3)]
    small, large = (min(runs, key=lambda run: run["seconds"]["beautify"]) for runs in zip(*turns, strict=True))
    return (
        f"{table(['solvability, on `iges`', *INTENT_FIGURES], rows)}\n\n"
        f"On every third `stl` part, beautifying adds a median of {statistics.median(shares):.0%} to the time of the "
        f"other stages, and at most {max(shares):.0%}. On a perforated plate, {large['faces']} faces take "
        f"{large['seconds']['beautify'] / small['seconds']['beautify']:.1f} times as long "
        f"to beautify as {small['faces']}."
    )


def is_alike(one: Any, other: Any) -> bool:
    sizes = [key for key, value in one.items() if isinstance(value, float)]
    same_kind = all(one.get(key) == other.get(key) for key in ("type", "through"))
    return same_kind and all(key in other and abs(one[key] - other[key]) <= SAME_SIZE for key in sizes)


def unmatched(ones: list[Any], others: list[Any]) -> list[Any]:
    """The features of either list that the other lacks."""
    left = list(others)
    lone = []
    for one in ones:
        if partner := next((other for other in left if is_alike(one, other)), None):
            left.remove(partner)
        else:
            lone.append(one)
    return lone + left


def features(every: int) -> str:
    judge("stl", every)
    rows = json.loads((WORK / "stl" / "rows.json").read_text())
    parts = [Path(row["input"]) for row in rows if row["exact"]]
    found = {
        part.stem: [report_of(part.with_suffix(kind))[1]["features"] for kind in (".stl", ".step")] for part in parts
    }
    unlike = [name for name, (from_mesh, from_step) in found.items() if unmatched(from_mesh, from_step)]
    plates = []
    for columns, rows_ in ((40, 25), (100, 100)):
        run, report = report_of(write_plate(WORK / "plate.stl", columns, rows_ // every))
        degrees = ", ".join(str(pattern["degree"]) for pattern in report["patterns"])
        plates.append([len(report["features"]), degrees, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"])
    return (
        f"Of the {len(parts)} `stl` parts that are exact, {len(parts) - len(unlike)} give the same features, "
        f"with the same sizes to {SAME_SIZE}, as their designer's STEP. The others: {', '.join(unlike) or 'none'}.\n\n"
        f"{table(['holes in a plate', 'degree of each pattern', 'seconds', 'peak MB'], plates)}"
    )
