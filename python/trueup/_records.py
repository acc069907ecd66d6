"""The items of the JSON reports, as typed values. A field that an item's type does not have is None."""

import dataclasses
import functools
import types
import typing
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

Vector: TypeAlias = tuple[float, float, float]
Record = TypeVar("Record")


@dataclass(frozen=True)
class Deviation:
    max: float
    rms: float


@dataclass(frozen=True)
class ScanQuality:
    noise: float
    spacing: float


@dataclass(frozen=True)
class Summary:
    solid: bool
    bodies: int
    faces: int
    volume: float
    analytic_share: float
    deviation: Deviation
    reverse_deviation: Deviation
    tolerance: float
    rounding: float
    sag: float
    moved: float
    seconds: dict[str, float]
    scan: ScanQuality | None = None
    converged: bool = True
    degrees_of_freedom: int | None = None
    gap: float = 0.0
    flaw: str = ""
    timed_out: bool = False
    unit_in_doubt: bool = False


@dataclass(frozen=True, kw_only=True)
class Shape:
    name: str
    type: str
    origin: Vector | None = None
    axis: Vector | None = None
    radius: float | None = None
    major_radius: float | None = None
    half_angle: float | None = None


@dataclass(frozen=True, kw_only=True)
class Face(Shape):
    id: int
    area: float
    rms: float
    fallback: str | None = None
    part: str | None = None
    uncertainty: dict[str, float] | None = None
    seen: float | None = None
    role: str | None = None
    place: Vector | None = None


@dataclass(frozen=True)
class Feature:
    """`sizes` has all its sizes by name, such as `head_diameter`."""

    id: str
    type: str
    faces: tuple[int, ...]
    similar: str
    sizes: dict[str, float] = field(default_factory=dict)
    origin: Vector | None = None
    axis: Vector | None = None
    seat: Vector | None = None
    diameter: float | None = None
    depth: float | None = None
    through: bool | None = None
    screw: str | None = None
    uncertainty: dict[str, float] | None = None
    hand: str | None = None
    starts: int | None = None
    internal: bool | None = None
    inferred: tuple[str, ...] = ()


@dataclass(frozen=True)
class Pattern:
    id: str
    type: str
    count: int
    degree: int
    features: tuple[str, ...]
    origin: Vector
    axis: Vector
    of: "Pattern | None"
    spacing: float | None = None
    radius: float | None = None
    angle: float | None = None
    full: bool | None = None
    left_out: tuple[int, ...] = ()


@dataclass(frozen=True)
class Removal:
    removed: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    type: str
    name: str
    text: str
    body: int
    faces: tuple[int, ...]
    parameters: tuple[str, ...]
    in_openscad: bool
    cuts: bool | None = None
    origin: Vector | None = None
    axis: Vector | None = None
    copies: int | None = None
    pattern: str | None = None


@dataclass(frozen=True)
class History:
    """With no `steps`, none was found, and `reason` says why. The last three fields are the texts of its files."""

    exact: bool
    deviation: float
    left_out: tuple[int, ...]
    parameters: dict[str, float]
    steps: tuple[Step, ...]
    reason: str = ""
    script: str = field(default="", repr=False)
    freecad: str = field(default="", repr=False)
    openscad: str = field(default="", repr=False)


@dataclass(frozen=True)
class Regularity:
    type: str
    faces: tuple[int, ...]
    value: float | None
    priority: float
    status: str
    reason: str | None = None


@dataclass(frozen=True)
class Constraint:
    text: str
    line: int
    status: str
    conflicts_with: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True)
class CurveCounts:
    lines: int
    arcs: int
    circles: int
    ellipses: int
    spline_spans: int


@dataclass(frozen=True)
class DrawingSummary:
    input: CurveCounts
    output: CurveCounts
    other_entities: int
    closed_contours: int
    shared_curves: int
    deviation: Deviation
    tolerance: float
    sag: float
    seconds: dict[str, float]


@dataclass(frozen=True)
class Cluster:
    degree: int
    type: str
    patches: tuple[str, ...]
    coefficients: tuple[float, ...]
    rms: float | None = None


@dataclass(frozen=True, kw_only=True)
class FittedShape(Shape):
    """A face, or an auxiliary object, which has no points."""

    coefficients: tuple[float, ...] | None = None
    value: float | None = None
    points: int = 0
    rms_before: float | None = None
    rms: float | None = None


@dataclass(frozen=True)
class FitSummary:
    solver: str
    distance: str
    converged: bool
    iterations: int
    degrees_of_freedom: int
    size: float
    rms_before: float
    rms: float


_hints_of = functools.cache(typing.get_type_hints)


def _value(kind: Any, data: Any) -> Any:
    if isinstance(data, list):
        return tuple(data)
    if isinstance(kind, types.UnionType):
        kind = typing.get_args(kind)[0]
    return (
        record(kind, data) if data is not None and isinstance(kind, type) and dataclasses.is_dataclass(kind) else data
    )


def record(kind: type[Record], data: dict[str, Any]) -> Record:
    hints = _hints_of(kind)  # type: ignore[arg-type]
    return kind(**{name: _value(hints[name], value) for name, value in data.items() if name in hints})


def records(kind: type[Record], items: list[dict[str, Any]]) -> tuple[Record, ...]:
    return tuple(record(kind, item) for item in items)
