"""Puts trueup's result into the mesh's document."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import FreeCAD
import Part

VOLUME_SHARE = 1e-3


@contextmanager
def closing_new_documents(home: Any) -> Iterator[None]:
    before = set(FreeCAD.listDocuments())
    try:
        yield
    finally:
        for name in set(FreeCAD.listDocuments()) - before:
            FreeCAD.closeDocument(name)
        FreeCAD.setActiveDocument(home.Name)


def built_by(macro: Path, volume: float) -> list[Any]:
    """The macro's objects, in a document of their own, where a failure harms nothing. None unless they are right."""
    scope: dict[str, Any] = {}
    try:
        exec(macro.read_text(encoding="utf-8"), scope)
    except (RuntimeError, ValueError) as error:
        FreeCAD.Console.PrintWarning(f"trueup's history could not be built: {error}\n")
        return []
    shapes = [body.Shape for body in scope["document"].findObjects("PartDesign::Body")]
    is_valid = all(not shape.isNull() and shape.isValid() for shape in shapes)
    is_right = is_valid and math.isclose(sum(shape.Volume for shape in shapes), volume, rel_tol=VOLUME_SHARE)
    return list(scope["document"].Objects) if is_right else []


def add_result(mesh: Any, folder: Path, report: dict[str, Any]) -> str:
    """As one step to undo. Returns what it added, for people."""
    document, history = mesh.Document, report["history"]
    is_exact = history["exact"] and history["steps"]
    with closing_new_documents(document):
        objects = built_by(folder / "body.FCMacro", report["summary"]["volume"]) if is_exact else []
        document.openTransaction("True up")
        if objects:
            made = [thing for thing in document.copyObject(objects) if thing.TypeId == "PartDesign::Body"]
        else:
            made = [document.addObject("Part::Feature", "Solid")]
            made[0].Shape = Part.read(str(folder / "solid.step"))
        for thing in made:
            thing.Label = f"{mesh.Label} trued"
        mesh.Visibility = False
        document.recompute()
        document.commitTransaction()
    if objects:
        return "Added a parametric body. Its sizes are in the spreadsheet."
    inexact = "FreeCAD could not build the history" if is_exact else "the nearest history is not exact"
    return f"Added the shape without a history, since {history.get('reason') or inexact}."
