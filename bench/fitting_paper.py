"""The worked examples and the claims of Buonamici and Lapini's survey, which reports no measurements of its own."""

import json
import math
import random
import statistics
from collections.abc import Callable
from typing import Any

from harness import TRUEUP, WORK, measure, table
from plates import Point, askew

DRAWS = 20
POINTS = 500
RADIUS = 10.0
SOLVERS = ("sequential", "penalty", "evolutionary")
Surface = Callable[[float, float], Point]  # Of two numbers from 0 to 1.


def fit(surfaces: dict[str, Surface], noise: float, seed: int, statements: str, *options: str) -> Any:
    dice = random.Random(seed)
    rows = ["patch,x,y,z"]
    for name, surface in surfaces.items():
        for _ in range(POINTS):
            point = askew(surface(dice.random(), dice.random()))
            rows.append(",".join([name, *(repr(dice.gauss(value, noise)) for value in point)]))
    points, constraints, report = (WORK / f"survey.{kind}" for kind in ("csv", "txt", "json"))
    points.write_text("\n".join(rows))
    constraints.write_text(statements)
    report.unlink(missing_ok=True)
    measure(TRUEUP, "fit", points, "--constraints", constraints, "--json", report, *options)
    return json.loads(report.read_text())


def cap(degrees: float) -> Surface:
    def at(u: float, v: float) -> Point:
        z = 1 - v * (1 - math.cos(math.radians(degrees)))
        across = RADIUS * math.sqrt(1 - z * z)
        return across * math.cos(math.tau * u), across * math.sin(math.tau * u), RADIUS * z

    return at


def corner(lean: float = 0) -> dict[str, Surface]:
    """Three planes, of which the second leans by so many degrees."""
    return {
        "a": lambda u, v: (10 * u, 10 * v, 0),
        "b": lambda u, v: (10 * v * math.tan(math.radians(lean)), 10 * u, 10 * v),
        "c": lambda u, v: (10 * u, 0, 10 * v),
    }


def dot(a: list[float], b: list[float]) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def bias(draws: int) -> str:
    def mean_radius(distance: str) -> float:
        fits = (fit({"s": cap(30)}, 0.1, seed, "sphere s", "--distance", distance) for seed in range(draws))
        return float(statistics.mean(one["faces"][0]["radius"] for one in fits))

    radii = ", ".join(f"{way} {mean_radius(way):.2f}" for way in ("algebraic", "faithful", "euclidean"))
    return f"Mean radius of a 30° cap of radius {RADIUS:g}, noise 0.1: {radii}"


def spherical(draws: int) -> str:
    def gap(seed: int) -> float:
        quadric, sphere = (fit({"s": cap(60)}, 0.02, seed, text) for text in ("quadric s\nspherical s", "sphere s"))
        return float(max(abs(radius - sphere["faces"][0]["radius"]) for radius in quadric["faces"][0]["radii"]))

    return f"Its three radii are those of the fitted sphere to {max(map(gap, range(draws))):.0e}"


def tolerance(draws: int) -> str:
    def angle(seed: int) -> float:
        a, b, _ = fit(corner(2), 0.02, seed, "plane a b c\nperpendicular a b +- 0.5")["faces"]
        return math.degrees(math.asin(abs(dot(a["axis"], b["axis"]))))

    return f"Planes 2° off square, with τ = 0.5°, end at most {max(map(angle, range(draws))):.6f}° off"


def auxiliary(draws: int) -> str:
    def gap(surfaces: dict[str, Surface], seed: int, types: str) -> float:
        found = fit(surfaces, 0.02, seed, f"{types}\nauxiliary point p\non p a b c")
        point = found["auxiliaries"][0]["origin"]
        gaps = []
        for face in found["faces"]:
            arm = [p - o for p, o in zip(point, face["origin"], strict=True)]
            along = dot(arm, face["axis"])
            gaps.append(math.sqrt(dot(arm, arm) - along**2) - face["radius"] if "radius" in face else along)
        return float(max(map(abs, gaps)))

    fillet = corner() | {"b": lambda u, v: (-3 * math.sin(1.5 * u), 10 * v, 3 - 3 * math.cos(1.5 * u))}
    planes = max(gap(corner(), seed, "plane a b c") for seed in range(draws))
    touching = max(gap(fillet, seed, "plane a c\ncylinder b") for seed in range(draws))
    return f"It lies on them to {planes:.0e}; with a tangent fillet for one plane, to {touching:.0e}"


def verdicts(draws: int) -> str:
    text = "plane a b c\nperpendicular a b c\nangle a b = 90\nparallel a c"
    fits = (fit(corner(), 0.02, seed, text) for seed in range(draws))
    right = sum(
        [one["status"] for one in found["constraints"]] == ["enforced", "implied", "rejected"] for found in fits
    )
    return f"Both are told apart in {right} of {draws}"


def solvers(draws: int) -> str:
    text = "plane a b c\nperpendicular a b c"
    runs = [[fit(corner(1), 0.02, seed, text, "--solver", way)["summary"] for way in SOLVERS] for seed in range(draws)]
    spread = max(max(run["rms"] for run in three) / min(run["rms"] for run in three) - 1 for three in runs)
    times = (1000 * statistics.median(three[i]["seconds"]["fit"] for three in runs) for i in range(len(SOLVERS)))
    listed = ", ".join(f"{way} {time:.2g} ms" for way, time in zip(SOLVERS, times, strict=True))
    return f"The three solvers' rms agree to a share of {spread:.0e}; median {listed}"


CLAIMS: tuple[tuple[str, str, Callable[[int], str]], ...] = (
    ("II.B", "The algebraic distance biases curved surfaces; the faithful one stands in for the Euclidean.", bias),
    ("(12)", "Intrinsic constraints make a general quadric a sphere.", spherical),
    ("(14)", "Two planes are square within a tolerance τ.", tolerance),
    ("II.C", "An auxiliary point makes three planes meet.", auxiliary),
    ("III.B", "Elimination finds the constraints that are dependent and those that contradict.", verdicts),
    ("V", "An evolutionary solver may demand far more than the gradient methods.", solvers),
)


def fitting_paper(every: int) -> str:
    draws = max(DRAWS // every, 1)
    return table(["where", "published", "ours"], [[where, claim, run(draws)] for where, claim, run in CLAIMS])
