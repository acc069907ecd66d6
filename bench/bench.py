#!/usr/bin/env python3
"""Measures build/trueup on the corpus in ../shared and prints the Markdown tables that the docs quote."""

import argparse
import os
import platform
from pathlib import Path

from harness import CORPUS, TRUEUP, WORK
from sections import SECTIONS


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{next(models, platform.machine())}, {len(os.sched_getaffinity(0))} cores"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="a quick look at every Nth input")
    args = parser.parse_args()
    if unknown := [name for name in args.sections if name not in SECTIONS]:
        parser.error(f"no section '{unknown[0]}'; choose from {', '.join(SECTIONS)}")
    if args.every < 1:
        parser.error("--every must be 1 or more")
    if missing := [path for path in (CORPUS, TRUEUP) if not path.exists()]:
        parser.error(f"{missing[0]} does not exist")
    WORK.mkdir(parents=True, exist_ok=True)
    print(f"Measured on {hardware()}.")
    for name in args.sections or SECTIONS:
        title, section = SECTIONS[name]
        print(f"\n## {title}\n\n{section(args.every)}", flush=True)


if __name__ == "__main__":
    main()
