"""How the time grows with the triangles and the faces, and shrinks with the threads."""

import json
import math
import struct
from pathlib import Path

from harness import TRUEUP, WORK, Run, judge, measure, progress, table
from plates import write_plate

TRIANGLE_COUNTS = (50_000, 500_000, 5_000_000)
HOLE_GRIDS = ((5, 4), (20, 10), (50, 40))
STRIDE = 6
REPEATS = 3
Point = tuple[float, float, float]


def profile(steps: int) -> list[tuple[float, float]]:
    """Radius and height around a wheel with a bore, two flat sides, and a rim that is half a torus."""
    turns = (math.pi * (i / steps - 0.5) for i in range(steps + 1))
    return [(10, -8), *((30 + 8 * math.cos(turn), 8 * math.sin(turn)) for turn in turns), (10, 8)]


def wheel(triangles: int) -> Path:
    path = WORK / f"wheel-{triangles}.stl"
    if path.exists():
        return path
    around = round(math.sqrt(2 * triangles))
    outline = profile(round(triangles / around / 2) - 3)

    def meridian(step: int) -> list[Point]:
        turn = math.tau * (step % around) / around
        return [(radius * math.cos(turn), radius * math.sin(turn), height) for radius, height in outline]

    record = struct.Struct("<12x9f2x")
    body = bytearray(bytes(80) + struct.pack("<I", 2 * around * len(outline)))
    for step in range(around):
        near, far = meridian(step), meridian(step + 1)
        for i in range(len(outline)):
            body += record.pack(*near[i - 1], *far[i - 1], *far[i]) + record.pack(*near[i - 1], *far[i], *near[i])
    path.write_bytes(body)
    return path


def convert(path: Path | str, threads: int = 0) -> Run:
    progress(f"{Path(path).name} on {threads or 'all'} threads")
    return measure(TRUEUP, path, "-o", WORK / "result.step", "--json", WORK / "result.json", f"--threads={threads}")


def growth_row(triangles: int) -> list[object]:
    (WORK / "result.json").write_text('{"faces": []}')
    run = convert(wheel(triangles))
    faces = len(json.loads((WORK / "result.json").read_text())["faces"])
    return [f"{triangles:,}", f"{run.seconds:.2f}", f"{run.megabytes * 1e6 / triangles:.0f}", run.status, faces]


def plate_row(grid: tuple[int, int]) -> list[object]:
    plate = write_plate(WORK / "plate.stl", *grid)
    run = min((convert(plate) for _ in range(REPEATS)), key=lambda run: run.seconds)
    faces = len(json.loads((WORK / "result.json").read_text())["faces"])
    return [f"{grid[0] * grid[1]:,}", f"{run.seconds:.3f}", run.status, f"{faces:,}"]


def thread_row(scan: dict[str, str]) -> list[object]:
    pairs = [(convert(scan["input"], 1).seconds, convert(scan["input"], 2).seconds) for _ in range(REPEATS)]
    one, two = map(min, zip(*pairs, strict=True))
    return [scan["part"], f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"]


def scaling(every: int) -> str:
    growth = table(
        ["triangles", "seconds", "peak bytes a triangle", "exit status", "faces (4 drawn)"],
        map(growth_row, TRIANGLE_COUNTS),
    )
    plates = table(["holes", "seconds", "exit status", "faces"], map(plate_row, HOLE_GRIDS))
    judge("scan", STRIDE * every)
    scans = json.loads((WORK / "scan" / "rows.json").read_text())
    threads = table(["scan", "one thread, s", "two threads, s", "ratio"], map(thread_row, scans))
    return (
        f"One wheel, tessellated ever more finely:\n\n{growth}\n\nA plate with ever more holes:\n\n{plates}\n\n"
        f"Scans, by the best of {REPEATS} runs in turns:\n\n{threads}"
    )
