"""The package's functions. Each releases the GIL, and Ctrl-C interrupts it."""

import os
import typing
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

from trueup import _core
from trueup._results import Clustering, Conversion, DrawingConversion, Fit
from trueup._sources import Geometry, Patches, PathLike, arrays_of, constraints_of, existing, patches_of

# Each in the order of the library's enumeration.
Units: TypeAlias = Literal["mm", "cm", "m", "in"]
Solver: TypeAlias = Literal["sequential", "penalty", "evolutionary"]
Distance: TypeAlias = Literal["euclidean", "faithful", "algebraic"]
Stop: TypeAlias = Literal["automatic", "absolute", "relative", "differences"]
Form: TypeAlias = Literal["length", "paper"]
Solvability: TypeAlias = Literal["rank", "freedom"]
PatternRule: TypeAlias = Literal["features", "degree", "copies", "spacing"]

_PATTERN_RULES: tuple[PatternRule, ...] = typing.get_args(PatternRule)


def _number(word: str, choices: Any) -> int:
    words = typing.get_args(choices)
    if word not in words:
        raise ValueError(f"{word!r} is none of {', '.join(words)}")
    return words.index(word)


def _solving(
    solver: Solver = "sequential", distance: Distance = "euclidean", seed: int = 1, iterations: int = 1000
) -> _core.SolverOptions:
    return _core.SolverOptions(_number(solver, Solver), _number(distance, Distance), seed, iterations)


def _beautifying(
    enabled: bool = True,
    solvability: Solvability = "rank",
    priority: Mapping[str, float] | None = None,
    pattern_rules: Sequence[PatternRule] = _PATTERN_RULES,
) -> _core.BeautifyOptions:
    words = pattern_rules.split(",") if isinstance(pattern_rules, str) else pattern_rules
    rules = [_number(word, PatternRule) for word in words]
    return _core.BeautifyOptions(enabled, _number(solvability, Solvability), dict(priority or {}), rules)


def convert(
    source: PathLike | Geometry,
    *,
    tolerance: float | None = None,
    units: Units = "mm",
    min_sides: int | None = None,
    beautify: bool = True,
    align: bool = False,
    constraints: PathLike = "",
    solver: Solver = "sequential",
    threads: int = 0,
    time_limit: float | None = None,
    keep_bodies: bool = False,
    solvability: Solvability = "rank",
    priority: Mapping[str, float] | None = None,
    pattern_rules: Sequence[PatternRule] = _PATTERN_RULES,
    distance: Distance = "euclidean",
    seed: int = 1,
    iterations: int = 1000,
    keep_clutter: bool = False,
    detail: float | None = None,
    history: bool = False,
    remove: str | Sequence[str] = (),
    columns: str | Sequence[str] = "",
) -> Conversion:
    """Recovers the solid that a mesh, a scan, a cloud, or a STEP or IGES file was made from.

    `source` is a path, a trimesh object, a pair `(vertices, faces)`, or an array: (n, 3) for points, (n, 6) for points
    with normals, or (n, 3, 3) for triangles. `constraints` is a path or the statements themselves.
    After `time_limit` seconds it returns the best result that there is. A mesh's bodies that overlap or touch are
    united, unless `keep_bodies` is true. `priority` holds weights by name, such as `{"special_value": 0}`.
    A scan loses its table and loose islands, unless `keep_clutter` is true, and features narrower than `detail`.
    With `history` it seeks the steps that build the solid. `remove` takes features off, as in `["fillets<1", "h3"]`.
    `columns` says what those of a file of points are, as in `"-,x,y,z"`.
    Raises InputError for a bad input, and ValueError for an option out of range.
    """
    options = _core.ConvertOptions(
        tolerance,
        min_sides,
        _number(units, Units),
        threads,
        constraints_of(constraints),
        _solving(solver, distance, seed, iterations),
        _beautifying(beautify, solvability, priority, pattern_rules),
        align,
        time_limit,
        keep_bodies,
        keep_clutter,
        detail,
        history,
        remove.split(",") if isinstance(remove, str) else list(remove),
        columns if isinstance(columns, str) else ",".join(columns),
    )
    if not isinstance(source, str | os.PathLike):
        return Conversion(_core.convert_arrays(*arrays_of(source), options), None)
    path = existing(source)
    if _core.is_drawing(path):
        raise _core.InputError(f"{path}: is a drawing; use trueup.convert_drawing")
    return Conversion(_core.convert_file(path, options), path)


def convert_drawing(
    path: PathLike, *, tolerance: float | None = None, units: Units = "mm", threads: int = 0
) -> DrawingConversion:
    """Turns the splines and dense polylines of a DXF or SVG into lines, arcs, circles and ellipses."""
    options = _core.ConvertOptions(
        tolerance,
        None,
        _number(units, Units),
        threads,
        _core.Constraints(""),
        _solving(),
        _beautifying(),
        False,
        None,
        False,
        False,
        None,
        False,
        [],
        "",
    )
    source = existing(path)
    return DrawingConversion(_core.convert_drawing(source, options), source)


def cluster(
    patches: Patches,
    *,
    max_degree: int = 2,
    tolerance: float | None = None,
    clusters: int | None = None,
    stop: Stop = "automatic",
    threads: int = 0,
    form: Form = "length",
    lambda_: float = 1e-10,
) -> Clustering:
    """Groups the patches that lie on one curve or surface.

    `patches` is a path, or arrays with a row for each point: by name, or in a list, where they are named "0", "1", ….
    `lambda_` is the command's `--lambda`, which Python keeps as a keyword.
    """
    options = _core.ClusterOptions(
        max_degree, tolerance, clusters, _number(stop, Stop), _number(form, Form), lambda_, threads
    )
    return Clustering(*_core.cluster(patches_of(patches), options))


def fit(
    patches: Patches,
    constraints: PathLike = "",
    *,
    solver: Solver = "sequential",
    distance: Distance = "euclidean",
    seed: int = 1,
    iterations: int = 1000,
    threads: int = 0,
) -> Fit:
    """Fits a surface to each patch, all at once, under those constraints that can hold.

    `patches` is as for `cluster`. `constraints` is a path or the statements themselves.
    """
    solving = _solving(solver, distance, seed, iterations)
    return Fit(*_core.fit(patches_of(patches), constraints_of(constraints), solving, threads))
