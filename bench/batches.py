"""How a batch scales with cores and with the number of parts."""

import shutil
import subprocess
import time
from pathlib import Path

from harness import TRUEUP, WORK, progress, stl_parts, table

PARTS = 200
SMALL_PART_BYTES = 60_000
MANY = 2000
PARTS_PER_FOLDER = 100


def library(parts: list[Path], count: int) -> Path:
    root = WORK / "library"
    shutil.rmtree(root, ignore_errors=True)
    for i in range(count):
        folder = root / str(i // PARTS_PER_FOLDER)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{i}.stl").symlink_to(parts[i % len(parts)])
    return root


def run_batch(root: Path, cores: int) -> tuple[float, float]:
    """The seconds, and the peak megabytes of the process that lasts through the batch."""
    progress(f"batch on {cores}")
    shutil.rmtree(WORK / "solids", ignore_errors=True)
    start = time.perf_counter()
    batch = subprocess.Popen([TRUEUP, "batch", root, "-o", WORK / "solids", "--quiet", f"--threads={cores}"])
    peak = 0.0
    while batch.poll() is None:
        lines = Path(f"/proc/{batch.pid}/status").read_text().splitlines()
        peak = max([peak, *(int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith("VmHWM"))])
        time.sleep(0.02)
    return time.perf_counter() - start, peak


def batches(every: int) -> str:
    small = [part for part in stl_parts() if part.stat().st_size < SMALL_PART_BYTES]
    smallest = min(small, key=lambda part: part.stat().st_size)
    root = library(small, PARTS // every)
    (alone, _), (both, peak) = run_batch(root, 1), run_batch(root, 2)
    _, many_peak = run_batch(library([smallest], MANY // every), 2)
    row = [f"{alone:.1f}", f"{both:.1f}", f"{alone / both:.2f}", f"{peak:.1f}", f"{many_peak:.1f}"]
    headings = ["one core, s", "two cores, s", "ratio", "the batch's own MB", f"with {MANY // every} parts"]
    intro = f"{PARTS // every} parts, being the {len(small)} `stl` files under {SMALL_PART_BYTES // 1000} kB in turn:"
    return f"{intro}\n\n{table(headings, [row])}"
