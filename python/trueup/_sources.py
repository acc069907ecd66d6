"""Turns what users have at hand into the paths and arrays that the library takes."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trueup import _core

PathLike: TypeAlias = str | os.PathLike[str]
Points: TypeAlias = NDArray[np.float64]


class HasVertices(Protocol):
    """A mesh or a point cloud of trimesh, or the like."""

    @property
    def vertices(self) -> Any: ...


class HasMeshes(Protocol):
    """A scene of trimesh."""

    def to_mesh(self) -> HasVertices: ...


Geometry: TypeAlias = ArrayLike | tuple[ArrayLike, ArrayLike] | HasVertices | HasMeshes
Patches: TypeAlias = PathLike | Mapping[str, ArrayLike] | Sequence[ArrayLike]


class Arrays(NamedTuple):
    points: Points
    triangles: NDArray[np.int32] = np.empty((0, 3), np.int32)
    normals: Points = np.empty((0, 3))


def existing(path: PathLike) -> Path:
    """Raises the OSError that opening it would."""
    Path(path).stat()
    return Path(path).absolute()


def _mesh(vertices: ArrayLike, faces: ArrayLike) -> Arrays:
    points, triangles = np.asarray(vertices, np.float64), np.asarray(faces)
    if points.ndim != 2 or points.shape[1] != 3:
        raise _core.InputError(f"vertices must have the shape (n, 3), not {points.shape}")
    if triangles.ndim != 2 or triangles.shape[1] != 3 or triangles.size == 0 or triangles.dtype.kind not in "iu":
        raise _core.InputError(f"faces must be integers of shape (n, 3), not {triangles.dtype} of {triangles.shape}")
    if triangles.min() < 0 or triangles.max() >= len(points):
        raise _core.InputError(f"faces must name vertices from 0 to {len(points) - 1}")
    return Arrays(points, triangles.astype(np.int32))


def arrays_of(source: Any) -> Arrays:
    if hasattr(source, "to_mesh"):
        source = source.to_mesh()
    if hasattr(source, "faces"):
        return _mesh(source.vertices, source.faces)
    if isinstance(source, tuple) and len(source) == 2:
        return _mesh(*source)
    array = np.asarray(getattr(source, "vertices", source))
    if array.dtype.kind not in "fiu":
        raise TypeError(f"expected a path, a mesh or an array of numbers, not {type(source).__name__}")
    if array.ndim == 3 and array.shape[1:] == (3, 3):
        return _mesh(array.reshape(-1, 3), np.arange(3 * len(array)).reshape(-1, 3))
    if array.ndim != 2 or array.shape[1] not in (3, 6):
        raise _core.InputError(f"an array must have the shape (n, 3), (n, 6) or (n, 3, 3), not {array.shape}")
    return Arrays(array[:, :3].astype(np.float64), normals=array[:, 3:].astype(np.float64).reshape(-1, 3))


def patches_of(source: Patches) -> Path | list[tuple[str, Points]]:
    if isinstance(source, str | os.PathLike):
        return existing(source)
    named = source.items() if isinstance(source, Mapping) else enumerate(source)
    patches = [(str(name), np.asarray(points, np.float64)) for name, points in named]
    for name, points in patches:
        if points.ndim != 2 or not np.isfinite(points).all():
            raise _core.InputError(f"patch {name} must be finite numbers with a row for each point")
    return patches


def constraints_of(source: PathLike) -> _core.Constraints:
    """No statement is a single word, so such a string names a file. So does one that a file has as its name."""
    if isinstance(source, str):
        is_word = len(source.split()) == 1 and not source.startswith("#")
        if not is_word and not os.access(source, os.R_OK):
            return _core.Constraints(source)
    return _core.read_constraints(existing(source))
