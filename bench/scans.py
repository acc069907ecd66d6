"""Clouds: labels on Fit4CAD, time beside the RANSAC baseline, and growth with the number of points."""

import json
import math
import random
import shlex
import statistics
import struct
import subprocess
import sys
from pathlib import Path

from harness import SHARED, TRUEUP, WORK, build_baseline, judge, measure, progress, table

STRIDE = 3
POINT_COUNTS = (100_000, 1_000_000, 10_000_000)
RADIUS, BORE, HEIGHT, NOISE = 30.0, 10.0, 20.0, 0.012


def dice() -> str:
    convert = shlex.quote(str(TRUEUP)) + " {in} -o {out}.step --labels {out}"
    command = [sys.executable, str(SHARED / "judge" / "labels"), convert]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split("dice=")[-1].strip()


def beside_ransac(every: int) -> str:
    ransac = build_baseline("ransac")
    judge("cloud", STRIDE * every)
    pairs = []
    for row in json.loads((WORK / "cloud" / "rows.json").read_text()):
        progress(row["part"])
        if "size" in row:
            ours = measure(TRUEUP, row["input"], "-o", WORK / "result.step")
            pairs.append((ours.seconds, measure(ransac, row["input"], str(row["size"])).seconds))
    ratios = [theirs / ours for ours, theirs in pairs]
    medians = [statistics.median(times) for times in zip(*pairs, strict=True)]
    figures = [f"{value:.2f}" for value in (*medians, statistics.median(ratios), min(ratios))]
    headings = ["clouds", "trueup, median s", "`ransac`, median s", "median ratio", "least ratio"]
    return table(headings, [[len(pairs), *figures]])


def point_of_tube(draw: random.Random) -> tuple[float, float, float]:
    """At random, by area."""
    ends, outside, inside = RADIUS**2 - BORE**2, RADIUS * HEIGHT, BORE * HEIGHT
    face, turn, error = draw.uniform(0, ends + outside + inside), draw.uniform(0, math.tau), draw.gauss(0, NOISE)
    if face < ends:
        radius, height = math.sqrt(BORE**2 + face), draw.choice((0, HEIGHT)) + error
    else:
        radius, height = (RADIUS if face < ends + outside else BORE) + error, draw.uniform(0, HEIGHT)
    return radius * math.cos(turn), radius * math.sin(turn), height


def tube_cloud(count: int) -> Path:
    path = WORK / f"tube-{count}.ply"
    if not path.exists():
        draw = random.Random(count)
        properties = "".join(f"property float {axis}\n" for axis in "xyz")
        header = f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}end_header\n"
        body = bytearray(header.encode())
        for _ in range(count):
            body += struct.pack("<3f", *point_of_tube(draw))
        path.write_bytes(body)
    return path


def growth_row(count: int) -> list[object]:
    progress(f"{count} points")
    report = WORK / "tube.json"
    report.unlink(missing_ok=True)
    run = measure(TRUEUP, tube_cloud(count), "-o", WORK / "result.step", "--json", report)
    faces = len(json.loads(report.read_text())["faces"]) if report.exists() else "-"
    return [f"{count:,}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", run.status, faces]


def scans(every: int) -> str:
    growth = table(["points", "seconds", "peak MB", "exit status", "faces (4 drawn)"], map(growth_row, POINT_COUNTS))
    return f"Dice index on Fit4CAD: {dice()}.\n\n{beside_ransac(every)}\n\n{growth}"
