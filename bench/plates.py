"""Generated plates with a square grid of holes, as binary STL."""

import math
import struct
from collections.abc import Iterator
from pathlib import Path

Point = tuple[float, float, float]
Triangle = tuple[Point, Point, Point]

PITCH = 10.0
RADIUS = 2.5
THICKNESS = 4.0
SIDES = 16


def cell(column: int, row: int, columns: int, rows: int) -> Iterator[Triangle]:
    """One hole, the top and bottom around it, and the plate's wall where the cell is at its edge."""
    corners = [(1, 1), (0, 1), (0, 0), (1, 0)]
    outer = [((column + x) * PITCH, (row + y) * PITCH) for x, y in corners]
    turns = [math.pi / 4 + 2 * math.pi * i / SIDES for i in range(SIDES)]
    rim = [((column + 0.5) * PITCH + RADIUS * math.cos(t), (row + 0.5) * PITCH + RADIUS * math.sin(t)) for t in turns]
    quarter = SIDES // 4
    flat = [(outer[k], outer[(k + 1) % 4], rim[k * quarter + quarter // 2]) for k in range(4)]
    flat += [(outer[(i + quarter // 2) // quarter % 4], rim[(i + 1) % SIDES], rim[i]) for i in range(SIDES)]
    for a, b, c in flat:
        yield (*a, THICKNESS), (*b, THICKNESS), (*c, THICKNESS)
        yield (*a, 0.0), (*c, 0.0), (*b, 0.0)
    at_edge = [row == rows - 1, column == 0, row == 0, column == columns - 1]
    walls = [(rim[(i + 1) % SIDES], rim[i]) for i in range(SIDES)]
    for a, b in walls + [(outer[k], outer[(k + 1) % 4]) for k in range(4) if at_edge[k]]:
        yield (*a, 0.0), (*b, 0.0), (*b, THICKNESS)
        yield (*a, 0.0), (*b, THICKNESS), (*a, THICKNESS)


def askew(point: Point) -> Point:
    x, y, z = point
    x, y = 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y
    return x, 0.96 * y - 0.28 * z, 0.28 * y + 0.96 * z


def write_plate(path: Path, columns: int, rows: int) -> Path:
    cells = (cell(column, row, columns, rows) for row in range(rows) for column in range(columns))
    return write_askew(path, [triangle for one in cells for triangle in one])


def write_askew(path: Path, triangles: list[Triangle]) -> Path:
    records = (struct.pack("<12fH", 0, 0, 0, *askew(a), *askew(b), *askew(c), 0) for a, b, c in triangles)
    path.write_bytes(bytes(80) + struct.pack("<I", len(triangles)) + b"".join(records))
    return path
