"""The benchmark's section on `trueup cluster`: the default and the paper's form, beside the paper's own results."""

import json
import random
import statistics
from collections.abc import Callable, Iterable

from cluster_cases import Segment, gear, mapped, noisy, random_conics, share_right, with_strays, write_csv
from harness import TRUEUP, WORK, Run, measure, progress, table

POINTS_FILE = WORK / "patches.csv"
REPORT = WORK / "clusters.json"
PAPER_ABSOLUTE = ("--form", "paper", "--stop", "absolute")
PAPER_RELATIVE = ("--form", "paper", "--stop", "relative")
GEAR_CLUSTERS = ("--clusters", "11")
CONIC_SETS = 300
NOISE_RUNS = 50
TEETH = [4 << doubling for doubling in range(9)]
TIMING_RUNS = 3
LARGE_POINTS = 8  # Keeps the file of a million patches under 400 MB.

# What Raffo, Barrowclough and Muntingh publish.
PUBLISHED_CONICS = "97.86%"  # Section 6.1.
PUBLISHED_SECONDS = {4: 0.009, 8: 0.025, 16: 0.081, 32: 0.300, 64: 1.211, 128: 4.433}  # Table 1, by teeth.
PUBLISHED_IN_NOISE = {1e-5: "right", 1e-4: "right given the count", 1e-3: "right given the count", 1e-2: "wrong"}


def cluster(shapes: list[str], *options: str) -> tuple[float, Run]:
    REPORT.unlink(missing_ok=True)
    run = measure(TRUEUP, "cluster", POINTS_FILE, "--json", REPORT, *options)
    if run.status != 0:
        return 0, run
    return share_right((found["patches"] for found in json.loads(REPORT.read_text())["clusters"]), shapes), run


def compare(name: str, published: str, cases: Iterable[Iterable[Segment]], *forms: tuple[str, ...]) -> list[object]:
    """A row with a cell for the default, and one for each of the forms."""
    progress(name)
    shares: dict[tuple[str, ...], list[float]] = {options: [] for options in ((), *forms)}
    for case in cases:
        shapes = write_csv(POINTS_FILE, case)
        for options, found in shares.items():
            found.append(cluster(shapes, *options)[0])
    cells = (f"{statistics.mean(found):.3%}; {found.count(1)} of {len(found)}" for found in shares.values())
    return [name, published, *cells]


def accuracy(every: int) -> str:
    rng = random.Random(1)
    conics = (random_conics(rng, rng.randint(2, 10)) for _ in range(0, CONIC_SETS, every))
    strays = (with_strays(noisy(gear(8), 1e-5, rng), 0.1, rng) for _ in range(0, NOISE_RUNS, every))
    rows = [
        compare("random lines and conics (section 6.1)", PUBLISHED_CONICS, conics, PAPER_ABSOLUTE),
        compare("gears of 4 to 1,024 teeth (section 6.2)", "right", map(gear, TEETH[::every]), PAPER_RELATIVE),
        compare("8 teeth, noise 1e-05, a stray in each segment", "-", strays, PAPER_RELATIVE),
    ]
    changes: dict[str, Callable[[complex], complex]] = {
        "scaled by 0.001": lambda point: point * 0.001,
        "moved by 10,000": lambda point: point + 10_000 + 10_000j,
    }
    for name, change in changes.items():
        gears = (mapped(gear(teeth), change) for teeth in (8, 128))
        rows.append(compare(f"8 and 128 teeth, {name}", "-", gears, PAPER_RELATIVE))
    return table(["segments right; sets wholly right", "published", "default", "paper's form"], rows)


def in_noise(every: int) -> str:
    rng = random.Random(1)
    rows = []
    for deviation, published in PUBLISHED_IN_NOISE.items():
        gears = (noisy(gear(8), deviation, rng) for _ in range(0, NOISE_RUNS, every))
        rows.append(compare(f"{deviation:.0e}", published, gears, PAPER_RELATIVE, ("--form", "paper", *GEAR_CLUSTERS)))
    titles = ["noise on 8 teeth (Table 2)", "published", "default", "paper's form", "paper's form given the count"]
    return table(titles, rows)


def median_run(shapes: list[str], *options: str) -> tuple[float, Run]:
    runs = [cluster(shapes, *options) for _ in range(TIMING_RUNS)]
    return sorted(runs, key=lambda result: result[1].seconds)[TIMING_RUNS // 2]


def speed() -> str:
    rows: list[list[object]] = []
    for teeth in (*PUBLISHED_SECONDS, TEETH[-1]):
        progress(f"timing {teeth} teeth")
        shapes = write_csv(POINTS_FILE, gear(teeth))
        seconds = (f"{median_run(shapes, *options)[1].seconds:.3f}" for options in ((), PAPER_RELATIVE))
        published = f"{PUBLISHED_SECONDS[teeth]:.3f}" if teeth in PUBLISHED_SECONDS else "-"
        rows.append([f"{teeth:,}", f"{len(shapes):,}", published, *seconds])
    return table(["teeth (Table 1)", "segments", "published s", "default s", "paper's form s"], rows)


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
    return "\n\n".join((accuracy(every), in_noise(every), speed(), scaling(every)))
