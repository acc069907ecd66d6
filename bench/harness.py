"""What the benchmark's sections share: paths, timed runs and Markdown tables."""

import csv
import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"
TRUEUP = ROOT / "build" / "trueup"
WORK = ROOT / "build" / "bench"
TIMEOUT_SECONDS = 120


@dataclass(frozen=True)
class Run:
    status: int  # Above 128 or negative for a signal.
    seconds: float
    megabytes: float  # Peak resident memory.

    @property
    def timed_out(self) -> bool:
        return self.seconds >= TIMEOUT_SECONDS


def progress(text: str) -> None:
    """Standard output is kept for the tables."""
    print(text, file=sys.stderr, flush=True)


def run_timed(
    command: Sequence[str | Path], output: Path = Path(os.devnull), limit: float = TIMEOUT_SECONDS
) -> tuple[int, float]:
    """Its exit status and its seconds. It is killed at the limit."""
    with output.open("wb") as stdout:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.DEVNULL, start_new_session=True
        )
    deadline = threading.Timer(limit, os.killpg, (child.pid, signal.SIGKILL))
    deadline.start()
    try:
        return child.wait(), min(time.perf_counter() - start, limit)
    finally:
        deadline.cancel()


def measure(*command: str | Path, output: Path = Path(os.devnull)) -> Run:
    # A child's peak memory starts at its parent's, so a small parent must take it.
    peak = WORK / "peak.txt"
    watched = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak}", *command]
    status, seconds = run_timed(watched, output)
    return Run(status, seconds, int(peak.read_text() or 0) * 1024 / 1e6)


def judge(kind: str, every: int, options: str = "") -> dict[str, str]:
    return judge_command(kind, every, shlex.quote(str(TRUEUP)) + " {in} -o {out}" + options)


def judge_command(kind: str, every: int, convert: str, *more: str) -> dict[str, str]:
    """The figures on the judge's last line. Its line for each part is kept in a log."""
    progress(f"judging {kind}")
    command = [
        sys.executable,
        str(SHARED / "judge" / "run"),
        kind,
        convert,
        f"--every={every}",
        f"--out={WORK / kind}",
        *more,
    ]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    (WORK / f"{kind}.log").write_text(output)
    return dict(word.split("=") for word in output.splitlines()[-1].split() if "=" in word)


def stl_parts() -> list[Path]:
    """The designers' exports, in the judge's order."""
    with (CORPUS / "parts.tsv").open(newline="") as listing:
        rows = list(csv.DictReader(listing, delimiter="\t"))
    return [CORPUS / "parts" / f"{row['part']}.stl" for row in rows if "stl" in row["kinds"].split()]


def build_target(name: str) -> None:
    """Configures again, since the libraries that it needs may be newly installed."""
    subprocess.run(["cmake", "--preset", "release"], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", TRUEUP.parent, "--target", name], check=True, stdout=subprocess.DEVNULL)


def build_baseline(name: str) -> Path:
    folder = WORK / "baselines"
    subprocess.run(["cmake", "-S", SHARED / "baselines", "-B", folder, "-G", "Ninja"], check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", folder, "--target", name], check=True, stdout=sys.stderr)
    return folder / name


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
