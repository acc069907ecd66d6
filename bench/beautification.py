"""The experiments of Langbein, Marshall and Martin, beside what they report."""

import itertools
import json
import math
import random
import statistics
from pathlib import Path
from typing import Any

from harness import CORPUS, TRUEUP, WORK, measure, progress, table

Vector = list[float]
CUBES = 100
POINTS_A_FACE = 700


def dot(a: Vector, b: Vector) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def write_cube(path: Path, seed: int) -> Path:
    """Points on a cube of edge 2, whose faces are tilted by up to 3 degrees and shifted by up to 0.1."""
    dice = random.Random(seed)
    planes = []
    for axis, side in itertools.product(range(3), (-1, 1)):
        tilt, toward = math.radians(dice.uniform(0, 3)), dice.uniform(0, 2 * math.pi)
        normal = [side * math.cos(tilt), math.sin(tilt) * math.cos(toward), math.sin(tilt) * math.sin(toward)]
        planes.append((axis, normal[-axis:] + normal[:-axis], 1 + dice.uniform(-0.1, 0.1)))
    lines = []
    for (axis, normal, offset), _ in itertools.product(planes, range(POINTS_A_FACE * 3 // 2)):
        point = [0.0 if i == axis else dice.uniform(-1.22, 1.22) for i in range(3)]
        point[axis] = (offset - dot(point, normal)) / normal[axis]
        if all(dot(point, other) <= limit + 1e-9 for _, other, limit in planes):
            lines.append(" ".join(f"{x:.6f}" for x in point))
    path.write_text("\n".join(lines))
    return path


def convert(part: Path, *options: str) -> tuple[float, Any]:
    report = WORK / "report.json"
    run = measure(TRUEUP, part, "-o", WORK / "result.step", "--json", report, *options)
    return run.seconds, json.loads(report.read_text())


def angles_in(report: Any) -> set[float]:
    """Between the planes, in degrees from 0 to 90."""
    normals = [face["axis"] for face in report["faces"] if face["type"] == "plane"]
    return {round(math.degrees(math.acos(min(1, abs(dot(a, b))))), 3) for a, b in itertools.combinations(normals, 2)}


def cubes(count: int, solvability: str) -> str:
    progress(f"cubes by {solvability}")
    options = ("--tolerance", "0.25", "--solvability", solvability)
    runs = [convert(write_cube(WORK / "cube.xyz", seed), *options) for seed in range(count)]
    square = [report for _, report in runs if angles_in(report) == {0, 90}]
    exact = sum(math.isclose(report["summary"]["volume"], 8) for report in square)
    seconds = statistics.median(seconds for seconds, _ in runs)
    return f"{len(square)} of {count} are square, and {exact} have edge 2; {seconds:.2f} s"


def model(name: str, tolerance: str) -> str:
    seconds, report = convert(CORPUS / "cases" / "papers" / name, "--tolerance", tolerance)
    return f"The planes meet at {', '.join(f'{angle:g}°' for angle in sorted(angles_in(report)))}; {seconds:.2f} s"


def beautification(every: int) -> str:
    rows = [
        ["§7.1, a cube from points", "Edge 2 if the priorities are set for it, else 88° or 1.9; 3.8 s"],
        ["the same, by counting freedom", "the same"],
        ["§7.2 (b), prisms turned by 10°, from points", "11°; 86 s"],
        ["§7.2 (c), posts on a cone about a prism", "The cone's angle is uncertain, and the posts are askew; 65 s"],
    ]
    ours = [
        cubes(CUBES // every, "rank"),
        cubes(CUBES // every, "freedom"),
        model("sloppy-prisms-points.ply", "1.5"),
        model("sloppy-posts.stl", "1.5"),
    ]
    return (
        "The paper's scans are not public, so (b) and (c) are simulated likes with faces up to 1° off; the posts lean "
        "by 60°. Its times are for beautifying alone on a 700 MHz processor, and ours for the whole command.\n\n"
        + table(["experiment", "the paper", "trueup"], [[*row, own] for row, own in zip(rows, ours, strict=True)])
    )
