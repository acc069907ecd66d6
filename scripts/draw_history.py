#!/usr/bin/env python3
"""Draws the README's plate as its script builds it, before and after one number is changed. Prints the script."""

import subprocess
from pathlib import Path
from typing import Any

import build123d as cad

ROOT = Path(__file__).resolve().parent.parent
EDIT = ("p1_count = 3", "p1_count = 4")
EYE = (60, -110, 110)
APART = 100


def plate() -> Any:
    blank = cad.extrude(cad.RectangleRounded(80, 30, 4), 5)
    return blank - cad.Plane.XY.offset(5) * cad.GridLocations(18, 0, 3, 1) * cad.CounterBoreHole(2.75, 5, 2, 5)


def built_by(script: str) -> Any:
    scope: dict[str, Any] = {}
    exec(script, scope)
    return scope["part"]


def main() -> None:
    mesh, path = ROOT / "build" / "plate.stl", ROOT / "build" / "plate.py"
    cad.export_stl(plate(), mesh)
    subprocess.run([ROOT / "build" / "trueup", mesh, "--script", path, "--quiet"], check=True)
    script = path.read_text()
    if EDIT[0] not in script:
        raise SystemExit(f"{path} has no line '{EDIT[0]}'")
    drawing = cad.ExportSVG(scale=1.1, margin=4, line_weight=0.3, precision=2)
    drawing.add_layer("paper", fill_color="white", line_color="white")
    drawing.add_layer("edges")
    drawing.add_shape(cad.Pos(APART / 2, 0) * cad.Rectangle(2 * APART, APART * 0.6), "paper")
    for i, text in enumerate((script, script.replace(*EDIT))):
        visible, _ = built_by(text).project_to_viewport(EYE)
        drawing.add_shape([cad.Pos(i * APART, 0) * edge for edge in visible], "edges")
    drawing.write(ROOT / "docs" / "history.svg")
    print(script)


if __name__ == "__main__":
    main()
