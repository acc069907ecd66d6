"""Random designs, meshed in several ways and perhaps spoiled, against their own solids."""

import os
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass

from harness import TRUEUP, WORK, build_target, progress, table

KEPT = WORK / "designs"


@dataclass(frozen=True)
class Sample:
    mesher: str
    spoiler: str
    first_seed: int
    count: int


CLEAN = (Sample("occt", "none", 1, 150), Sample("gmsh", "none", 1001, 75), Sample("openscad", "none", 2001, 75))
SPOILED = tuple(
    Sample("occt", spoiler, 3001, 40) for spoiler in ("rounded", "nudged", "decimated", "scanned", "on-table")
)


def totals_of(sample: Sample, every: int, offset: int) -> Counter[str]:
    """The figures on the program's last line. Its line for each design is kept in a log."""
    progress(f"designs: {sample.mesher}, {sample.spoiler}")
    command = [
        str(TRUEUP.parent / "bench_designs"),
        f"--first={sample.first_seed + offset}",
        f"--count={max(1, sample.count // every)}",
        f"--mesher={sample.mesher}",
        f"--spoiler={sample.spoiler}",
        f"--keep={KEPT}",
    ]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    (KEPT / f"{sample.mesher}-{sample.spoiler}.log").write_text(output)
    figures = (word.split("=") for word in output.splitlines()[-1].split() if "=" in word)
    return Counter({name: int(value) for name, value in figures})


def row(mesher: str, spoiler: str, seed: object, totals: Counter[str]) -> list[object]:
    shares = (f"{totals[figure] / totals['designs']:.3f}" for figure in ("valid", "exact"))
    return [mesher, spoiler, seed, totals["designs"], *shares, totals["unmeshed"]]


def designs(every: int) -> str:
    build_target("bench_designs")
    shutil.rmtree(KEPT, ignore_errors=True)
    KEPT.mkdir()
    offset = int(os.environ.get("SEED_OFFSET", "0"))
    totals = {sample: totals_of(sample, every, offset) for sample in CLEAN + SPOILED}
    rows = [row(sample.mesher, sample.spoiler, sample.first_seed + offset, found) for sample, found in totals.items()]
    rows.insert(len(CLEAN), row("all three", "none", "", sum((totals[sample] for sample in CLEAN), Counter[str]())))
    return table(["mesher", "spoiler", "first seed", "designs", "valid", "exact", "not meshed"], rows)
