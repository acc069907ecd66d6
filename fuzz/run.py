#!/usr/bin/env python3
"""Runs the fuzz targets. Their corpora, logs and findings stay in build-fuzz/runs."""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from seeds import seeds

BUILD = Path(__file__).resolve().parent.parent / "build-fuzz"


def fuzz(target: str, seconds: int) -> bool:
    folder = BUILD / "runs" / target
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(seeds()[target]):
        (folder / "corpus" / f"seed{i}").write_bytes(seed)
    command = [str(BUILD / "fuzz" / "fuzzer"), "corpus", f"-max_total_time={seconds}", "-timeout=60", "-max_len=8192"]
    with (folder / "log").open("w") as log:
        status = subprocess.run(command, cwd=folder, stderr=log, env=os.environ | {"TRUEUP_FUZZ": target}).returncode
    last_line = (folder / "log").read_text(errors="replace").splitlines()[-1]
    print(f"{target}: {last_line if status == 0 else f'a finding; see {folder}'}", flush=True)
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(seeds())} (default: all)")
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    if unknown := set(args.targets) - set(seeds()):
        parser.error(f"no target {min(unknown)}")
    with ThreadPoolExecutor(args.jobs) as pool:
        return 0 if all(list(pool.map(lambda target: fuzz(target, args.seconds), args.targets or seeds()))) else 1


if __name__ == "__main__":
    sys.exit(main())
