#!/usr/bin/env python3
"""Runs clang-tidy on the build's translation units, skipping those already found clean in any clone."""

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "trueup" / "tidy"
# Warnings are left to the compiler that builds.
TIDY = [os.environ.get("CLANG_TIDY", str(ROOT / "build/clang-tools/bin/clang-tidy")), "--quiet", "--extra-arg=-w"]
CLANG = ROOT / "build/clang-tools/bin/clang++-22"
# Parsing these again for each unit took most of the time.
COMMON_HEADERS = """
    algorithm array atomic chrono cmath deque filesystem functional map memory memory_resource numbers numeric optional
    queue random ranges set span sstream string unordered_map variant vector fmt/format.h
"""


class Verdict(Enum):
    CACHED = "known clean"
    CLEAN = "clean"
    FAULTY = "with findings"


@dataclass(frozen=True)
class Unit:
    file: Path
    folder: Path
    command: list[str]

    @property
    def dialect(self) -> tuple[str, ...]:
        """The flags in which a precompiled header must agree with it."""
        return tuple(word for word in self.command if word.startswith(("-std", "-O", "-f", "-pthread")))


def read_units(build: Path) -> list[Unit]:
    entries = json.loads((build / "compile_commands.json").read_text())
    units = [Unit(Path(entry["file"]), Path(entry["directory"]), shlex.split(entry["command"])) for entry in entries]
    return [unit for unit in units if not unit.file.is_relative_to(build.resolve())]


def configuration() -> bytes:
    """The tool and its settings. The lines after the version name the processor, which does not matter."""
    version = b"".join(subprocess.run([TIDY[0], "--version"], capture_output=True, check=True).stdout.splitlines()[:2])
    return version + shlex.join(TIDY[1:]).encode() + (ROOT / ".clang-tidy").read_bytes()


def precompile(dialect: tuple[str, ...], header: Path) -> list[str]:
    """The arguments that make clang-tidy use the common headers precompiled; none if that cannot be done."""
    if "CLANG_TIDY" in os.environ:
        return []
    header.write_text("".join(f"#include <{name}>\n" for name in COMMON_HEADERS.split()))
    compiled = header.with_suffix(".pch")
    command = [str(CLANG), "-w", *dialect, "-fpch-instantiate-templates", str(header), "-o", str(compiled)]
    failed = subprocess.run(command, capture_output=True).returncode != 0
    return [] if failed else ["--extra-arg=-include-pch", f"--extra-arg={compiled}"]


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


def check(unit: Unit, build: Path, settings: bytes, arguments: list[str]) -> Verdict:
    key = fingerprint(unit, settings)
    if key and (CACHE / key).exists():
        return Verdict.CACHED
    result = subprocess.run([*TIDY, *arguments, "-p", str(build), str(unit.file)], capture_output=True, text=True)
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
    with ThreadPoolExecutor(args.jobs) as pool, tempfile.TemporaryDirectory() as folder:
        dialects = sorted({unit.dialect for unit in units})
        headers = (Path(folder) / f"common{i}.hpp" for i in range(len(dialects)))
        arguments = dict(zip(dialects, pool.map(precompile, dialects, headers), strict=True))
        verdicts = list(pool.map(lambda unit: check(unit, args.build, settings, arguments[unit.dialect]), units))
    print("clang-tidy:", ", ".join(f"{verdicts.count(verdict)} {verdict.value}" for verdict in Verdict))
    return 1 if Verdict.FAULTY in verdicts else 0


if __name__ == "__main__":
    sys.exit(main())
