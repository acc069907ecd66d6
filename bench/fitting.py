"""The solvers and the distances beside each other and beside Ceres, on generated scenes."""

import json

from harness import TRUEUP, WORK, build_target, measure, progress, table

NOISE = 0.02
HEADINGS = ["solver", "distance", "faces", "constraints", "points", "noise", "seconds", "peak MB"]
HEADINGS += ["rms / true shape's", "violation / size", "converged"]


def run(solver: str, distance: str, faces: int, points: int, noise: float = NOISE) -> tuple[float, list[object]]:
    progress(f"{solver}, {distance}, {faces} faces")
    output = WORK / "fit.json"
    peak = measure(TRUEUP.parent / "bench_fit", solver, distance, *map(str, (faces, points, noise)), output=output)
    found = json.loads(output.read_text())
    row: list[object] = [solver, distance, faces, found["constraints"], faces * points, noise]
    row += [f"{found['seconds']:.3g}", f"{peak.megabytes:.0f}", f"{found['rms_ratio']:.7f}"]
    return found["seconds"], [*row, f"{found['violation']:.0e}", "yes" if found["converged"] else "no"]


def fitting(every: int) -> str:
    build_target("bench_fit")
    points = 2000 // every
    ours, ceres = (run(solver, "euclidean", 500, points) for solver in ("sequential", "ceres"))
    large = run("sequential", "euclidean", 5000, points)
    runs = [ours, ceres, large, run("penalty", "euclidean", 500, points)]
    runs += [run(solver, "euclidean", 20, points) for solver in ("sequential", "penalty", "evolutionary")]
    runs += [run("sequential", distance, 20, 50 * points, 0.2) for distance in ("euclidean", "faithful", "algebraic")]
    return (
        f"{table(HEADINGS, [row for _, row in runs])}\n\n"
        f"Ceres takes {ceres[0] / ours[0]:.0f} times as long as `sequential`. "
        f"Ten times the faces take {large[0] / ours[0]:.1f} times as long."
    )
