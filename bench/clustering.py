"""The benchmark's section on `trueup cluster`: the default against the paper's form."""

import json
import random
import statistics
from collections.abc import Callable, Iterable

from cluster_cases import Segment, gear, mapped, noisy, random_conics, share_right, write_csv
from harness import TRUEUP, WORK, Run, measure, progress, table

POINTS_FILE = WORK / "patches.csv"
REPORT = WORK / "clusters.json"
PAPER_ABSOLUTE = ("--form", "paper", "--stop", "absolute")
PAPER_RELATIVE = ("--form", "paper", "--stop", "relative")
CONIC_SETS = 300
NOISE_RUNS = 20
TEETH = [4 << doubling for doubling in range(9)]
TIMING_RUNS = 3
LARGE_POINTS = 8  # Keeps the file of a million patches under 400 MB.


def cluster(shapes: list[str], *options: str) -> tuple[float, Run]:
    REPORT.unlink(missing_ok=True)
    run = measure(TRUEUP, "cluster", POINTS_FILE, "--json", REPORT, *options)
    if run.status != 0:
        return 0, run
    return share_right((found["patches"] for found in json.loads(REPORT.read_text())["clusters"]), shapes), run


def compare(name: str, cases: Iterable[Iterable[Segment]], paper: tuple[str, ...]) -> list[object]:
    progress(name)
    shares: tuple[list[float], list[float]] = ([], [])
    for case in cases:
        shapes = write_csv(POINTS_FILE, case)
        for found, options in zip(shares, ((), paper), strict=True):
            found.append(cluster(shapes, *options)[0])
    return [name, *(f"{statistics.mean(found):.3%}; {found.count(1)} of {len(found)}" for found in shares)]


def accuracy(every: int) -> str:
    rng = random.Random(1)
    conics = (random_conics(rng, rng.randint(2, 10)) for _ in range(0, CONIC_SETS, every))
    rows = [
        compare("random lines and conics", conics, PAPER_ABSOLUTE),
        compare("gears of 4 to 1,024 teeth", map(gear, TEETH[::every]), PAPER_RELATIVE),
    ]
    for deviation in (1e-5, 1e-4, 1e-3, 1e-2):
        gears = (noisy(gear(8), deviation, rng) for _ in range(0, NOISE_RUNS, every))
        rows.append(compare(f"8 teeth, noise {deviation:.0e}", gears, PAPER_RELATIVE))
    changes: dict[str, Callable[[complex], complex]] = {
        "scaled by 0.001": lambda point: point * 0.001,
        "moved by 10,000": lambda point: point + 10_000 + 10_000j,
    }
    for name, change in changes.items():
        gears = (mapped(gear(teeth), change) for teeth in (8, 128))
        rows.append(compare(f"8 and 128 teeth, {name}", gears, PAPER_RELATIVE))
    return table(["segments right; sets wholly right", "default", "paper's form"], rows)


def median_run(shapes: list[str], *options: str) -> tuple[float, Run]:
    runs = [cluster(shapes, *options) for _ in range(TIMING_RUNS)]
    return sorted(runs, key=lambda result: result[1].seconds)[TIMING_RUNS // 2]


def speed() -> str:
    progress("timing 4,097 segments")
    shapes = write_csv(POINTS_FILE, gear(1024))
    ours, theirs = (median_run(shapes, *options)[1].seconds for options in ((), PAPER_RELATIVE))
    row = [f"{len(shapes):,}", f"{ours:.3f}", f"{theirs:.2f}", f"{theirs / ours:.0f}"]
    return table(["segments", "default s", "paper's form s", "times faster"], [row])


def growth(name: str, case: Callable[[int], Iterable[Segment]], sizes: list[int]) -> list[list[object]]:
    rows: list[list[object]] = []
    last = None
    for size in sizes:
        progress(f"timing {name} of {size:,} patches")
        shapes = write_csv(POINTS_FILE, case(size))
        right, run = median_run(shapes)
        ratio = f"{run.seconds / last:.1f}" if last else "-"
        rows.append([name, f"{len(shapes):,}", f"{run.seconds:.2f}", ratio, f"{run.megabytes:.0f}", f"{right:.3%}"])
        last = run.seconds
    return rows


def scaling(every: int) -> str:
    sizes = [10_000, 100_000, 1_000_000] if every == 1 else [10_000, 100_000]
    rows = [
        *growth("gear", lambda size: gear(size // 4, LARGE_POINTS), sizes),
        *growth("lines and conics", lambda size: random_conics(random.Random(2), size // 4, LARGE_POINTS), sizes),
    ]
    POINTS_FILE.unlink()
    return table(["case", "patches", "seconds", "times the last", "peak MB", "right"], rows)


def clustering(every: int) -> str:
    return "\n\n".join((accuracy(every), speed(), scaling(every)))
