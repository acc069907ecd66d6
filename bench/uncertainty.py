"""How often the uncertainty that is reported for a scan's size covers the designer's value."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import TRUEUP, WORK, judge, measure, progress, table

KINDS = ("scan", "cloud", "thinned", "partial")
# A found face is a true one's if it lies within this share of the size, and its axis within this sine.
NEAR, ALONG = 0.005, 0.02

Vector = Sequence[float]
Face = dict[str, Any]


@dataclass(frozen=True)
class Surface:
    origin: Vector
    axis: Vector
    radius: float | None


def dot(a: Vector, b: Vector) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def true_surfaces(brep: Path) -> Iterator[Surface]:
    """The planes and cylinders of OpenCASCADE's text format."""
    for line in brep.read_text().split("\nSurfaces ")[1].split("\nTriangulations")[0].splitlines():
        words = line.split()
        if (words[:1], len(words)) in ((["1"], 13), (["2"], 14)):
            numbers = [float(word) for word in words[1:]]
            yield Surface(numbers[:3], numbers[3:6], numbers[12] if words[0] == "2" else None)


def distance(face: Face, surface: Surface) -> float:
    if (face["type"] == "plane") != (surface.radius is None) or dot(face["axis"], surface.axis) ** 2 < 1 - ALONG**2:
        return math.inf
    offset = [a - b for a, b in zip(face["origin"], surface.origin, strict=True)]
    height = dot(offset, surface.axis)
    if surface.radius is None:
        return abs(height)
    return math.sqrt(max(0, dot(offset, offset) - height**2)) + math.fabs(face["radius"] - surface.radius)


def gap(first: Vector, second: Vector, axis: Vector) -> float:
    return dot(first, axis) - dot(second, axis)


def verdicts(faces: list[Face], truth: list[Surface], size: float) -> Iterator[tuple[str, bool]]:
    """For each cylinder's radius, and each plane's distance from the largest one that is parallel to it."""
    planes: list[tuple[Face, Surface]] = []
    for face in sorted(faces, key=lambda face: -face["area"]):
        if face["type"] not in ("plane", "cylinder") or "uncertainty" not in face:
            continue
        true = min(truth, key=lambda surface: distance(face, surface))
        if distance(face, true) > NEAR * size:
            continue
        if true.radius is not None:
            yield "radii", abs(face["radius"] - true.radius) <= face["uncertainty"]["radius"]
            continue
        planes.append((face, true))
        base, true_base = next(pair for pair in planes if dot(pair[1].axis, true.axis) ** 2 > 1 - 1e-12)
        if base is not face:
            found = gap(face["origin"], base["origin"], base["axis"])
            error = abs(found) - abs(gap(true.origin, true_base.origin, true.axis))
            yield "distances", abs(error) <= math.hypot(face["uncertainty"]["origin"], base["uncertainty"]["origin"])


def verdicts_for(scan: Path, report: Path, size: float) -> list[tuple[str, bool]]:
    truth = list(true_surfaces(scan.parent / "truth" / f"{scan.stem}.brep"))
    return list(verdicts(json.loads(report.read_text())["faces"], truth, size)) if report.exists() else []


def cells(found: list[tuple[str, bool]]) -> list[str]:
    groups = [[covered for name, covered in found if name == wanted] for wanted in ("radii", "distances")]
    return [f"{sum(group) / len(group):.1%} of {len(group)}" if group else "-" for group in groups]


def coverage_row(kind: str, every: int) -> list[str]:
    judge(kind, every)
    found = []
    report = WORK / "coverage.json"
    for row in json.loads((WORK / kind / "rows.json").read_text()):
        progress(row["part"])
        if "size" in row:
            report.unlink(missing_ok=True)
            measure(TRUEUP, row["input"], "-o", WORK / "result.step", "--json", report)
            found += verdicts_for(Path(row["input"]), report, row["size"])
    return [f"`{kind}`", *cells(found)]


def coverage(every: int) -> str:
    return table(["input", "radii covered", "distances covered"], (coverage_row(kind, every) for kind in KINDS))
