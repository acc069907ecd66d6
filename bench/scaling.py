"""How the time grows with the triangles and the faces, and shrinks with the threads."""

import json
import math
import struct
from collections.abc import Iterator
from pathlib import Path

from harness import TRUEUP, WORK, Run, judge, measure, progress, table
from plates import write_plate

TRIANGLE_COUNTS = (50_000, 500_000, 5_000_000)
HOLE_GRIDS = ((5, 4), (20, 10), (50, 40))
STRIDE = 6
# A run on two threads needs both cores to be quiet, which on a shared machine one run in three may not find.
REPEATS = 9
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


def report_of(path: Path | str) -> Path:
    return WORK / f"{Path(path).stem}.json"


def convert(path: Path | str, threads: int = 0) -> Run:
    progress(f"{Path(path).name} on {threads or 'all'} threads")
    report_of(path).unlink(missing_ok=True)
    return measure(TRUEUP, path, "-o", WORK / "result.step", "--json", report_of(path), f"--threads={threads}")


def count_faces(path: Path) -> int:
    """Of its last conversion."""
    return len(json.loads(report_of(path).read_text())["faces"]) if report_of(path).exists() else 0


def growth_row(triangles: int) -> list[object]:
    mesh = wheel(triangles)
    run = convert(mesh)
    return [
        f"{triangles:,}",
        f"{run.seconds:.2f}",
        f"{run.megabytes * 1e6 / triangles:.0f}",
        run.status,
        count_faces(mesh),
    ]


def best_in_turns(*jobs: tuple[Path | str, int]) -> list[Run]:
    """Of files with their threads. They take turns, so that a busy spell of the machine slows all alike."""
    rounds = [[convert(*job) for job in jobs] for _ in range(REPEATS)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def plate_rows() -> Iterator[list[object]]:
    plates = {columns * rows: write_plate(WORK / f"plate-{rows}.stl", columns, rows) for columns, rows in HOLE_GRIDS}
    for (holes, plate), run in zip(
        plates.items(), best_in_turns(*((plate, 0) for plate in plates.values())), strict=True
    ):
        yield [f"{holes:,}", f"{run.seconds:.3f}", run.status, f"{count_faces(plate):,}"]


def thread_row(scan: dict[str, str]) -> list[object]:
    one, two = (run.seconds for run in best_in_turns((scan["input"], 1), (scan["input"], 2)))
    return [scan["part"], f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"]


def scaling(every: int) -> str:
    growth = table(
        ["triangles", "seconds", "peak bytes a triangle", "exit status", "faces (4 drawn)"],
        map(growth_row, TRIANGLE_COUNTS),
    )
    plates = table(["holes", "seconds", "exit status", "faces"], plate_rows())
    judge("scan", STRIDE * every)
    scans = json.loads((WORK / "scan" / "rows.json").read_text())
    threads = table(["scan", "one thread, s", "two threads, s", "ratio"], map(thread_row, scans))
    return (
        f"One wheel, tessellated ever more finely:\n\n{growth}\n\n"
        f"A plate with ever more holes, by the best of {REPEATS} runs in turns:\n\n{plates}\n\n"
        f"Scans, likewise:\n\n{threads}"
    )
