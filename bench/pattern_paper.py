"""Our likes of the two parts in section 4 of Gauthier et al., with sizes drawn from the ranges that they publish."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from harness import WORK, table
from plates import Point, Triangle, write_askew

from intent import report_of

DRAWS = 20
SIDES = 32
Range = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """A block with a rectangle of four blind counterbores in its top, and perhaps in its bottom."""

    name: str
    block: Point
    rectangle: Range
    sides: tuple[int, ...]
    radius: Range
    head_radius: Range
    bore_depth: Range
    head_depth: Range
    stray: float  # Of a bore from its place, and of a head from its bore. The paper gives no figure.
    tolerance: float
    published: str


PARTS = (
    Part(
        name="Moldy",
        block=(7, 7, 1.5),
        rectangle=(5.25, 5.25),
        sides=(1,),
        radius=(0.187, 0.187),
        head_radius=(0.287, 0.287),
        bore_depth=(0.363, 0.364),
        head_depth=(0.506, 0.508),
        stray=0.001,
        tolerance=0.004,
        published="4 counterbores; one repetition of degree 2, a square of 5.25",
    ),
    Part(
        name="Watertight",
        block=(104, 46, 90),
        rectangle=(82, 20),
        sides=(1, -1),
        radius=(4.95, 4.97),
        head_radius=(6.59, 6.96),
        bore_depth=(10.23, 10.47),
        head_depth=(12.27, 13.05),
        stray=0.07,
        tolerance=0.6,
        published="8 counterbores; two repetitions of degree 2, 82 by 20, which the four rules do not join",
    ),
)


def band(upper: list[Point], lower: list[Point]) -> Iterator[Triangle]:
    for i in range(len(upper)):
        yield upper[i - 1], upper[i], lower[i]
        yield upper[i - 1], lower[i], lower[i - 1]


def quarter(part: Part, x: int, y: int, dice: random.Random) -> Iterator[Triangle]:
    """A quarter of the top with its counterbore, the block being centred on the origin."""

    def near(centre: Range) -> Range:
        turn, reach = dice.uniform(0, math.tau), part.stray * math.sqrt(dice.random())
        return centre[0] + reach * math.cos(turn), centre[1] + reach * math.sin(turn)

    def ring(centre: Range, radius: float, z: float) -> list[Point]:
        turns = (math.tau * i / SIDES for i in range(SIDES))
        return [(centre[0] + radius * math.cos(t), centre[1] + radius * math.sin(t), z) for t in turns]

    bore = near((x * part.rectangle[0] / 2, y * part.rectangle[1] / 2))
    head, radius, head_radius = near(bore), dice.uniform(*part.radius), dice.uniform(*part.head_radius)
    top = part.block[2] / 2
    seat = top - dice.uniform(*part.head_depth)
    floor = seat - dice.uniform(*part.bore_depth)
    rings = [ring(head, head_radius, top), ring(head, head_radius, seat), ring(bore, radius, seat)]
    rings.append(ring(bore, radius, floor))
    xs, ys = (sorted((0, sense * length / 2)) for sense, length in zip((x, y), part.block, strict=False))
    corners = [(xs[i], ys[j], top) for i, j in ((1, 1), (0, 1), (0, 0), (1, 0))]
    yield from ((corners[k - 1], corners[k], rings[0][k * SIDES // 4]) for k in range(4))
    yield from ((corners[4 * i // SIDES], rings[0][(i + 1) % SIDES], rings[0][i]) for i in range(SIDES))
    for upper, lower in itertools.pairwise(rings):
        yield from band(upper, lower)
    yield from ((rings[-1][i - 1], rings[-1][i], (*bore, floor)) for i in range(SIDES))


def triangles_of(part: Part, seed: int) -> Iterator[Triangle]:
    dice = random.Random(seed)
    for side, x, y in itertools.product(part.sides, (1, -1), (1, -1)):
        for corners in quarter(part, x, y, dice):
            a, b, c = ((u, side * v, side * w) for u, v, w in corners)
            yield a, b, c
    steps = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
    length, width, height = (size / 2 for size in part.block)
    bottom, top = ([(i * length, j * width, z) for i, j in steps] for z in (-height, height))
    yield from band(bottom, top)
    if -1 not in part.sides:
        yield from ((bottom[i], bottom[i - 1], (0, 0, -height)) for i in range(len(steps)))


def levels_of(pattern: Any) -> list[Any]:
    return [] if pattern is None else [*levels_of(pattern["of"]), pattern]


def error_of(part: Part, report: Any) -> float | None:
    """Of the rectangle's sides, if one pattern holds all counterbores in the paper's form."""
    levels = levels_of(report["patterns"][0]) if len(report["patterns"]) == 1 else []
    form = [("linear", 2), ("linear", 2), ("mirror", 2)][: 1 + len(part.sides)]
    if [(level["type"], level["count"]) for level in levels] != form:
        return None
    return float(max(abs(level["spacing"] - side) for level, side in zip(levels, sorted(part.rectangle), strict=False)))


def row_of(part: Part, draws: int, *options: str) -> list[object]:
    meshes = (write_askew(WORK / "counterbores.stl", list(triangles_of(part, seed))) for seed in range(draws))
    reports = [report_of(mesh, *options)[1] for mesh in meshes]
    errors = [error for report in reports if (error := error_of(part, report)) is not None]
    counts = [
        sum([one["type"] for one in report["features"]] == ["counterbore"] * 4 * len(part.sides) for report in reports),
        len(errors),
        sum(len({(one.get("head_diameter"), one["depth"]) for one in report["features"]}) == 1 for report in reports),
    ]
    published = "the same, made uniform" if options else part.published
    way = f"`{' '.join(options)}`" if options else "none"
    return [part.name, published, way, *(f"{n} of {draws}" for n in counts), f"{max(errors, default=math.nan):.2g}"]


def pattern_paper(every: int) -> str:
    draws = max(DRAWS // every, 1)
    rows = [row_of(part, draws, *way) for part in PARTS for way in ((), ("--tolerance", str(part.tolerance)))]
    headings = ["part", "published", "our options", "all counterbores", "the pattern", "one size"]
    return table([*headings, "worst error of a side, mm"], rows)
