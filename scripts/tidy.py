#!/usr/bin/env python3
"""Runs clang-tidy on the build's translation units, skipping those already found clean in any clone."""

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "trueup" / "tidy"
# Warnings are left to the compiler that builds.
TIDY = [os.environ.get("CLANG_TIDY", str(ROOT / "build/clang-tools/bin/clang-tidy")), "--quiet", "--extra-arg=-w"]


class Verdict(Enum):
    CACHED = "known clean"
    CLEAN = "clean"
    FAULTY = "with findings"


@dataclass(frozen=True)
class Unit:
    file: Path
    folder: Path
    command: list[str]


def read_units(build: Path) -> list[Unit]:
    entries = json.loads((build / "compile_commands.json").read_text())
    units = [Unit(Path(entry["file"]), Path(entry["directory"]), shlex.split(entry["command"])) for entry in entries]
    return [unit for unit in units if not unit.file.is_relative_to(build.resolve())]


def configuration() -> bytes:
    """The tool and its settings. The lines after the version name the processor, which does not matter."""
    version = b"".join(subprocess.run([TIDY[0], "--version"], capture_output=True, check=True).stdout.splitlines()[:2])
    return version + shlex.join(TIDY[1:]).encode() + (ROOT / ".clang-tidy").read_bytes()


def fingerprint(unit: Unit, settings: bytes) -> str | None:
    """A hash of all that the verdict depends on, or None if the unit cannot be preprocessed."""
    output = unit.command.index("-o")
    command = unit.command[:output] + unit.command[output + 2 :]
    # Expanding only the directives is quick, and keeps the macros and NOLINT comments that clang-tidy reads.
    source = subprocess.run([*command, "-E", "-fdirectives-only"], cwd=unit.folder, capture_output=True)
    if source.returncode != 0:
        return None
    text = shlex.join(command).encode() + source.stdout
    return hashlib.sha256(settings + text.replace(bytes(ROOT), b"")).hexdigest()


def check(unit: Unit, build: Path, settings: bytes) -> Verdict:
    key = fingerprint(unit, settings)
    if key and (CACHE / key).exists():
        return Verdict.CACHED
    result = subprocess.run([*TIDY, "-p", str(build), str(unit.file)], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
        return Verdict.FAULTY
    # A file that was edited during the check has not been found clean.
    if key and key == fingerprint(unit, settings):
        (CACHE / key).touch()
    return Verdict.CLEAN


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="check only the files whose path contains one of these")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    units = [unit for unit in read_units(args.build) if any(word in str(unit.file) for word in args.only or [""])]
    if not units:
        parser.error("no file matches")
    CACHE.mkdir(parents=True, exist_ok=True)
    settings = configuration()
    with ThreadPoolExecutor(args.jobs) as pool:
        verdicts = list(pool.map(lambda unit: check(unit, args.build, settings), units))
    print("clang-tidy:", ", ".join(f"{verdicts.count(verdict)} {verdict.value}" for verdict in Verdict))
    return 1 if Verdict.FAULTY in verdicts else 0


if __name__ == "__main__":
    sys.exit(main())
