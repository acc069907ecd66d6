"""Run by a client's own Python: reads the STEP file that STEP names with READER, and prints the volume of its solids.

The arguments are in the environment since FreeCAD takes those of the command line for files to open.
"""

import os
from pathlib import Path


def with_freecad(path: str) -> float:
    import Part

    shape = Part.read(path)
    if not shape.Solids or not shape.isValid():
        raise ValueError("no valid solid")
    return float(sum(solid.Volume for solid in shape.Solids))


def with_build123d(path: str) -> float:
    import build123d

    shape = build123d.import_step(path)
    if not shape.solids() or not shape.is_valid:
        raise ValueError("no valid solid")
    return float(sum(solid.volume for solid in shape.solids()))


def with_arris(path: str) -> float:
    import arris

    model = arris.Model()
    bodies = []
    for solid in model.read_step(Path(path).read_text(errors="replace")).solids:
        if solid.body is None:
            raise ValueError(solid.refusal.message if solid.refusal else "refused")
        bodies.append(solid.body)
    # Its integration may take far longer than its reading.
    print("opened", flush=True)
    return float(sum(model.mass_properties(body).volume for body in bodies))


READERS = {"FreeCAD": with_freecad, "build123d": with_build123d, "arris": with_arris}
try:
    print("volume", READERS[os.environ["READER"]](os.environ["STEP"]), flush=True)
except Exception as error:
    print("refused:", error, flush=True)
