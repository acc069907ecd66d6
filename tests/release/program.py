"""A user's script, written against the first release, that calls every public function.

It must go on printing format-1/script.txt, so it is never brought up to date. It runs in a copy of that folder.
"""

from pathlib import Path

import numpy as np
import trueup

result = trueup.convert(
    "parts/bracket.stl",
    tolerance=None,
    units="mm",
    min_sides=None,
    beautify=True,
    align=False,
    constraints=Path("bracket.constraints.txt"),
    solver="sequential",
    threads=1,
)
print(result.summary.solid, round(result.summary.volume), result.summary.faces, result.summary.deviation.max < 1)
print([(face.name, face.type) for face in result.faces])
print([(hole.id, round(hole.sizes["diameter"], 3)) for hole in result.holes], len(result.features))
print([(pattern.id, pattern.type, pattern.count) for pattern in result.patterns])
print([(constraint.text, constraint.status) for constraint in result.constraints])
print(
    len(result.regularities) > 0, isinstance(result.notes, tuple), result.report["format"], "valid solid" in str(result)
)
print(
    result.step.startswith("ISO-10303-21"),
    "diameter h1" in result.intent,
    "</html>" in result.html,
    result.labels.max(),
)
result.save("saved.step")
result.save_html("saved.html")
print(Path("saved.step").read_text() == result.step, Path("saved.html").exists())

corners = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 3]], dtype=float)
triangles = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])
print(
    [round(trueup.convert(source, units="cm").summary.volume) for source in ((corners, triangles), corners[triangles])]
)

drawing = trueup.convert_drawing("washer.svg", tolerance=None, units="mm", threads=1)
drawing.save("saved.dxf")
print(drawing.summary.output.circles, Path("saved.dxf").read_bytes() == drawing.dxf, drawing.notes)

clustering = trueup.cluster("points.csv", max_degree=2, tolerance=None, clusters=None, stop="automatic", threads=1)
print([(cluster.type, len(cluster.patches)) for cluster in clustering.clusters], clustering.noise >= 0)

fit = trueup.fit(
    "points.csv",
    Path("points.constraints.txt"),
    solver="penalty",
    distance="euclidean",
    seed=1,
    iterations=1000,
    threads=1,
)
print(fit.summary.converged, round(fit.faces["bore"].radius, 3), len(fit.constraints), fit.auxiliaries)

for call, error in (
    (lambda: trueup.convert("washer.svg"), trueup.InputError),
    (lambda: result.save("parts/bracket.stl"), trueup.OutputError),
):
    try:
        call()
    except error:
        print(error.__name__)
print(isinstance(trueup.__version__, str))
names = "Cluster Clustering Constraint Conversion CurveCounts Deviation DrawingConversion DrawingSummary Face Feature"
names += " Fit FitSummary FittedShape Pattern Regularity ScanQuality Summary"
print(all(hasattr(trueup, name) for name in names.split()))
