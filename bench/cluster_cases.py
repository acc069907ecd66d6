"""Patches whose clusters are known, as in the experiments of Raffo, Barrowclough and Muntingh."""

import cmath
import math
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

POINTS = 16
CANONICAL: dict[str, Callable[[float], complex]] = {
    "line": lambda t: complex(t, 0),
    "parabola": lambda t: complex(t, t * t),
    "ellipse": lambda t: cmath.rect(1, math.pi * t),
    "hyperbola": lambda t: complex(math.cosh(t), math.sinh(t)),
}


class Segment(NamedTuple):
    shape: str  # Segments of one shape belong in one cluster.
    points: list[complex]


def steps(start: float, end: float, count: int) -> list[float]:
    return [start + (end - start) * i / (count - 1) for i in range(count)]


def bezier_arc(radius: float, start: float, sweep: float, t: float) -> complex:
    first, last = cmath.rect(radius, start), cmath.rect(radius, start + sweep)
    handle = 4j * math.tan(sweep / 4) / 3
    s = 1 - t
    return s**3 * first + 3 * s * s * t * first * (1 + handle) + 3 * s * t * t * last * (1 - handle) + t**3 * last


def gear(teeth: int, points: int = POINTS) -> Iterator[Segment]:
    """Section 6.2: Bézier arcs on circles of radius 1, 1.5 and 2, and radial flanks. Opposite flanks are in line."""
    quarter = math.pi / 2
    yield Segment("bore", [bezier_arc(1, t // 1 * quarter, quarter, t % 1) for t in steps(0, 3.9, points)])
    step = math.pi / teeth
    for i in range(2 * teeth):
        shape, radius = ("root", 1.5) if i % 2 else ("tip", 2.0)
        yield Segment(shape, [bezier_arc(radius, i * step, step, t) for t in steps(0, 1, points)])
        yield Segment(f"flank{i % teeth}", [cmath.rect(r, i * step) for r in steps(1.5, 2, points)])


def random_conics(rng: random.Random, curves: int, points: int = POINTS) -> Iterator[Segment]:
    """Section 6.1: canonical curves, dilated, turned and moved at random, and cut at random into 2 to 6 segments."""
    for index in range(curves):
        kind = rng.choice(list(CANONICAL))
        width, height = rng.uniform(0.1, 1), rng.uniform(0.1, 1)
        turn = cmath.rect(1, rng.uniform(0, math.tau))
        shift = complex(rng.uniform(-1, 1), rng.uniform(-1, 1))
        cuts = sorted(rng.uniform(-1, 1) for _ in range(rng.randint(3, 7)))
        for start, end in pairwise(cuts):
            canonical = map(CANONICAL[kind], steps(start, end, points))
            yield Segment(
                f"{kind}{index}", [complex(width * p.real, height * p.imag) * turn + shift for p in canonical]
            )


def mapped(segments: Iterable[Segment], change: Callable[[complex], complex]) -> Iterator[Segment]:
    return (Segment(shape, [change(point) for point in points]) for shape, points in segments)


def noisy(segments: Iterable[Segment], deviation: float, rng: random.Random) -> Iterator[Segment]:
    return mapped(segments, lambda point: point + complex(rng.gauss(0, deviation), rng.gauss(0, deviation)))


def with_strays(segments: Iterable[Segment], distance: float, rng: random.Random) -> Iterator[Segment]:
    """One point of each segment is thrown so far in some direction."""
    for shape, points in segments:
        stray, throw = rng.randrange(len(points)), cmath.rect(distance, rng.uniform(0, math.tau))
        yield Segment(shape, [point + throw if i == stray else point for i, point in enumerate(points)])


def write_csv(path: Path, segments: Iterable[Segment]) -> list[str]:
    """Names the segments by their numbers, and returns their shapes."""
    shapes: list[str] = []
    with path.open("w") as file:
        file.write("patch,x,y\n")
        for shape, points in segments:
            file.writelines(f"{len(shapes)},{point.real!r},{point.imag!r}\n" for point in points)
            shapes.append(shape)
    return shapes


def share_right(clusters: Iterable[list[str]], shapes: list[str]) -> float:
    """The share of segments that are right when each shape is matched with at most one cluster, the largest first."""
    overlaps = Counter((index, shapes[int(name)]) for index, names in enumerate(clusters) for name in names)
    matched: set[int | str] = set()
    right = 0
    for pair, count in overlaps.most_common():
        if matched.isdisjoint(pair):
            matched.update(pair)
            right += count
    return right / len(shapes)
