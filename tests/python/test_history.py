"""Histories in the programs that they are written for."""

import json
import math
import re
import subprocess

import build123d as cad
import pytest
import trimesh
import trueup
from shapes import COMMAND, ring

IN_FREECAD = """
import json, FreeCAD

def state():
    document.recompute()
    shape = body.Shape
    return {"volume": shape.Volume, "faces": len(shape.Faces), "valid": shape.isValid(), "label": body.Label,
            "centre": list(shape.CenterOfGravity), "types": [thing.TypeId for thing in document.Objects],
            "loose": [s.Name for s in document.findObjects("Sketcher::SketchObject") if not s.FullyConstrained]}

exec(open("part.FCMacro", encoding="utf-8").read())
before = state()
for name, value in json.load(open("edits.json")).items():
    document.Parameters.set(name, str(value))
json.dump([before, state()], open("states.json", "w"))
"""


def plate(length=60, thickness=5, columns=3):
    blank = cad.extrude(cad.RectangleRounded(length, 30, 4), thickness)
    places = cad.Plane.XY.offset(thickness) * cad.GridLocations(13, 14, columns, 2)
    return blank - places * cad.CounterSinkHole(1.7, 3, thickness, 90)


def rounded_plate(length=60, radius=1.0):
    blank = plate(length)
    return cad.fillet(blank.faces().sort_by(cad.Axis.Z)[0].outer_wire().edges(), radius)


def flange(count=6):
    outline = cad.Polygon((0, 0), (30, 0), (30, 6), (12, 6), (10, 20), (0, 20))
    turned = cad.revolve(cad.Plane.XZ * outline) - cad.Cylinder(5, 60)
    return turned - cad.PolarLocations(22, count) * cad.Cylinder(2, 20)


def tray(wall=2.0):
    prism = cad.extrude(cad.RectangleRounded(50, 40, 6), 20)
    drafted = cad.draft(prism.faces().filter_by(cad.Plane.XY, reverse=True), cad.Plane.XY, -3)
    return cad.offset(drafted, -wall, openings=drafted.faces().sort_by(cad.Axis.Z)[-1])


def drafted_pocket(depth=6.0):
    prism = cad.extrude(cad.RectangleRounded(24, 14, 3), -depth)
    pocket = cad.draft(prism.faces().filter_by(cad.Plane.XY, reverse=True), cad.Plane.XY, -5)
    return cad.extrude(cad.Rectangle(50, 36), -12) - pocket


def mirrored_ears(height=3.0):
    ear = cad.extrude(cad.Polygon((8, -6), (22, -9), (17, 8), (8, 3)), 4 + height)
    return cad.extrude(cad.Rectangle(60, 40), 4) + ear + cad.mirror(ear, cad.Plane.YZ)


def keyed_wheel(diameter=12.0):
    keyway = cad.Pos(4, 0) * cad.Rectangle(8, 4)
    return cad.extrude(cad.Circle(20) - cad.Circle(diameter / 2) - keyway, 8)


# A part, the parameters to change by their names' ends, and the same change of the original.
CASES = {
    "plate": (plate, {"plate_length": 75.0, "plate_thickness": 8.0, "_x_count": 4}, (75, 8, 4)),
    "rounded plate": (rounded_plate, {"plate_length": 90.0, r"r\d+_radius": 1.5}, (90, 1.5)),
    "flange": (flange, {"_count": 8}, (8,)),
    "tray": (tray, {"shell_wall": 3.0}, (3,)),
    "drafted pocket": (drafted_pocket, {"_depth": 8.0}, (8,)),
    "mirrored ears": (mirrored_ears, {r"pad1_(thickness|height)": 5.0}, (5,)),
    "keyed wheel": (keyed_wheel, {r"h1_diameter|plate_diameter2": 13.0}, (13,)),
}


def history_of(part, path):
    cad.export_stl(part, path, tolerance=0.01, angular_tolerance=0.2)
    return trueup.convert(path, history=True).history


@pytest.fixture(scope="module", params=CASES)
def case(request, tmp_path_factory):
    model, wishes, arguments = CASES[request.param]
    place = cad.Pos(7, -3, 11)
    history = history_of(place * model(), tmp_path_factory.mktemp("history") / "part.stl")
    assert history.exact, history
    edits = {}
    for ending, value in wishes.items():
        (name,) = [name for name in history.parameters if re.search(f"({ending})$", name)]
        edits[name] = value
    return history, edits, place * model(), place * model(*arguments)


def built_by(script, edits):
    for name, value in edits.items():
        script = re.sub(rf"^{name} = \S+", f"{name} = {value}", script, flags=re.MULTILINE)
    scope = {}
    exec(script, scope)
    return scope["part"]


def in_freecad(root, folder, macro, edits):
    (folder / "part.FCMacro").write_text(macro)
    (folder / "edits.json").write_text(json.dumps(edits))
    (folder / "run.py").write_text(IN_FREECAD)
    run = subprocess.run([root / "build/freecad/bin/freecadcmd", "run.py"], cwd=folder, capture_output=True, text=True)
    assert (folder / "states.json").exists(), run.stderr
    return json.loads((folder / "states.json").read_text())


def in_openscad(folder, text, edits):
    (folder / "part.scad").write_text(text)
    settings = [f"-D{name}={value}" for name, value in edits.items()]
    run = subprocess.run(
        ["openscad", "-o", "part.stl", *settings, "part.scad"], cwd=folder, capture_output=True, text=True
    )
    assert run.returncode == 0 and "WARNING" not in run.stderr, run.stderr
    return trimesh.load(folder / "part.stl")


def test_build123d_builds_the_part_and_keeps_its_design(case):
    history, edits, original, edited = case
    part = built_by(history.script, {})
    assert math.dist(part.center(cad.CenterOf.MASS), original.center(cad.CenterOf.MASS)) < 1e-3
    for built, wanted in (part, original), (built_by(history.script, edits), edited):
        assert built.is_valid
        assert built.volume == pytest.approx(wanted.volume, rel=1e-4)
        assert len(built.faces()) == len(wanted.faces())


def test_freecad_builds_the_part_and_keeps_its_design(case, root, tmp_path):
    history, edits, original, edited = case
    before, after = in_freecad(root, tmp_path, history.freecad, edits)
    assert math.dist(before["centre"], original.center(cad.CenterOf.MASS)) < 1e-3
    assert before["types"].count("PartDesign::Body") == 1
    for state, wanted in (before, original), (after, edited):
        assert state["valid"] and state["loose"] == []
        assert state["volume"] == pytest.approx(wanted.volume, rel=1e-4)
        assert state["faces"] == len(wanted.faces())


def test_openscad_builds_the_part_or_names_what_it_cannot(case, tmp_path):
    history, edits, _, edited = case
    beyond = [step.name for step in history.steps if not step.in_openscad]
    assert all(name in history.openscad.splitlines()[1] for name in beyond)
    volume = in_openscad(tmp_path, history.openscad, edits).volume
    assert volume == pytest.approx(edited.volume, rel=0.02 if beyond else 0.005)


def test_a_name_from_the_input_stays_text(root, tmp_path):
    name = "a\"); raise SystemExit #\nassert(false); *\\ ''' é"
    cad.export_stl(cad.Box(30, 20, 10), tmp_path / "plain.stl")
    (tmp_path / "plain.stl").rename(tmp_path / f"{name}.stl")
    history = trueup.convert(tmp_path / f"{name}.stl", history=True).history
    assert built_by(history.script, {}).label == name
    assert in_freecad(root, tmp_path, history.freecad, {})[0]["label"] == name
    assert in_openscad(tmp_path, history.openscad, {}).volume == pytest.approx(6000)


def test_python_takes_features_off():
    result = trueup.convert(ring(), remove="holes")
    assert result.removal == trueup.Removal(("h1",), ())
    assert result.summary.volume == pytest.approx(500 * math.pi)
    assert result.history is None


def test_a_batch_writes_each_history(tmp_path):
    (tmp_path / "in").mkdir()
    ring().export(tmp_path / "in" / "ring.stl")
    options = ["--script", "--freecad", "--openscad", "--remove", "holes,fillets<1"]
    subprocess.run([COMMAND, "batch", "in", "-o", "out", *options], cwd=tmp_path, check=True)
    assert {path.suffix for path in (tmp_path / "out").glob("ring.trueup.*")} == {".step", ".py", ".FCMacro", ".scad"}
    assert built_by((tmp_path / "out" / "ring.trueup.py").read_text(), {}).volume == pytest.approx(500 * math.pi)
