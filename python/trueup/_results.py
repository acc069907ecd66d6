"""What the package's functions return."""

import html
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trueup import _core
from trueup._records import (
    Cluster,
    Constraint,
    DrawingSummary,
    Face,
    Feature,
    FitSummary,
    FittedShape,
    History,
    Pattern,
    Regularity,
    Removal,
    Step,
    Summary,
    record,
    records,
)
from trueup._sources import PathLike

HOLE_TYPES = ("hole", "counterbore", "countersink")


class Result:
    """`report` is the command's JSON report, and `str()` gives its summary."""

    def __init__(self, report: str, text: str) -> None:
        self.report: dict[str, Any] = json.loads(report)
        self._text = text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<trueup.{type(self).__name__}\n{self._text}>"


def _save(path: PathLike, content: bytes, source: Path | None) -> None:
    if source is not None and source.exists() and os.access(path, os.F_OK) and source.samefile(path):
        raise _core.OutputError(f"{os.fspath(path)}: is the input; save under another name")
    _core.write_outputs([(Path(path), content)])


def _with_sizes(feature: dict[str, Any]) -> dict[str, Any]:
    return feature | {"sizes": {name: value for name, value in feature.items() if isinstance(value, float)}}


def _history_of(report: dict[str, Any], core: _core.Conversion) -> History | None:
    if "history" not in report:
        return None
    files = dict(zip(("script", "freecad", "openscad"), core.history_files(), strict=True))
    return record(History, report["history"] | files | {"steps": records(Step, report["history"]["steps"])})


class Conversion(Result):
    """A solid and what was found in it. An open or flawed one is no error: look at `summary.solid`."""

    def __init__(self, core: _core.Conversion, source: Path | None) -> None:
        super().__init__(core.json(), core.text())
        self._core = core
        self._source = source
        self.summary = record(Summary, self.report["summary"])
        self.faces = records(Face, self.report["faces"])
        self.features = records(Feature, [_with_sizes(feature) for feature in self.report["features"]])
        self.holes = tuple(feature for feature in self.features if feature.type in HOLE_TYPES)
        self.patterns = records(Pattern, self.report["patterns"])
        self.regularities = records(Regularity, self.report["regularities"])
        self.constraints = records(Constraint, self.report["constraints"])
        self.notes: tuple[str, ...] = tuple(self.report["notes"])
        self.history = _history_of(self.report, core)
        self.removal = record(Removal, self.report.get("removal", {}))

    @cached_property
    def step(self) -> str:
        """The text of the STEP file."""
        return self._core.step()

    @cached_property
    def labels(self) -> NDArray[np.int32]:
        """A face id for each input triangle, point or face; -1 for none."""
        return self._core.labels()

    @cached_property
    def intent(self) -> str:
        """The sizes and patterns, as constraints to edit and to convert with again."""
        return self._core.intent()

    @cached_property
    def html(self) -> str:
        """The report as one page, with a 3D view."""
        return self._core.html()

    def save(self, path: PathLike) -> None:
        """Writes the STEP file, whole or not at all."""
        _save(path, self.step.encode(), self._source)

    def save_html(self, path: PathLike) -> None:
        _save(path, self.html.encode(), self._source)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 560px; border: 1px solid #ccd3dc"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class DrawingConversion(Result):
    def __init__(self, core: _core.DrawingConversion, source: Path) -> None:
        super().__init__(core.json(), core.text())
        self._source = source
        self.summary = record(DrawingSummary, self.report["summary"])
        self.notes: tuple[str, ...] = tuple(self.report["notes"])
        self.dxf = core.dxf()

    def save(self, path: PathLike) -> None:
        """Writes the DXF file, whole or not at all."""
        _save(path, self.dxf, self._source)


class Clustering(Result):
    def __init__(self, report: str, text: str) -> None:
        super().__init__(report, text)
        self.clusters = records(Cluster, self.report["clusters"])
        self.noise: float = self.report["noise"]


class Fit(Result):
    """`faces` and `auxiliaries` go by name."""

    def __init__(self, report: str, text: str) -> None:
        super().__init__(report, text)
        self.summary = record(FitSummary, self.report["summary"])
        self.faces = {face.name: face for face in records(FittedShape, self.report["faces"])}
        self.auxiliaries = {shape.name: shape for shape in records(FittedShape, self.report["auxiliaries"])}
        self.constraints = records(Constraint, self.report["constraints"])
        self.notes: tuple[str, ...] = tuple(self.report["notes"])
