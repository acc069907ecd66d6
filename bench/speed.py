"""The whole command beside the baseline that sews facets."""

import statistics
from pathlib import Path

from harness import TIMEOUT_SECONDS, TRUEUP, WORK, build_baseline, progress, run_timed, stl_parts, table

# The baseline is stopped at so many times trueup's time. That cannot raise the median, and halves the wait.
MOST_RATIO = 50
RESULT = WORK / "result.step"


def usual_seconds(program: Path, *words: str | Path, limit: float = TIMEOUT_SECONDS) -> float:
    """The median of three runs if they are short, since those vary by a third."""
    runs: list[float] = []
    while not runs or (len(runs) < 3 and runs[0] < 1):
        RESULT.unlink(missing_ok=True)
        # Not under `measure`, whose own start would be a tenth of a small part's time.
        runs.append(run_timed([program, *words, RESULT], limit=limit)[1])
    return statistics.median(runs)


def race(part: Path, facet: Path) -> tuple[float, float]:
    """The two take turns on each part, so that a busy spell of the machine slows both."""
    ours = usual_seconds(TRUEUP, part, "-o")
    if not RESULT.exists():
        raise RuntimeError(f"trueup wrote nothing for {part}, so its time means nothing")
    theirs = usual_seconds(facet, part, limit=min(MOST_RATIO * ours, TIMEOUT_SECONDS))
    progress(f"{part.stem}: {ours:.3f} s against {theirs:.2f} s, {theirs / ours:.1f} times")
    return ours, theirs


def speed(every: int) -> str:
    facet = build_baseline("facet")
    times = {part.stem: race(part, facet) for part in stl_parts()[::every]}
    ratios = [theirs / ours for ours, theirs in times.values()]
    lower, median, _ = statistics.quantiles(ratios, method="inclusive")
    row = [
        len(times),
        f"{statistics.median(ours for ours, _ in times.values()):.3f}",
        f"{median:.1f}",
        f"{lower:.1f}",
        f"{min(ratios):.1f}",
        sum(round(ratio) >= MOST_RATIO for ratio in ratios),
    ]
    headings = ["parts", "trueup, median s", "median ratio", "lower quartile", "least", f"parts at {MOST_RATIO}"]
    slowest = max(times, key=lambda name: times[name][0])
    ours, theirs = times[slowest]
    return (
        f"{table(headings, [row])}\n\ntrueup's slowest `stl` part is {slowest}. It takes {ours:.1f} s, and the "
        f"baseline {'is stopped after' if theirs >= TIMEOUT_SECONDS else 'takes'} {theirs:.1f} s."
    )
