"""Our STEP files in other people's programs."""

import math
from collections import Counter

import arris
import build123d as cad
import pytest
import trimesh
import trueup
from steputils import p21


@pytest.fixture(scope="module")
def converted(bracket, tmp_path_factory):
    path = tmp_path_factory.mktemp("step") / "bracket.step"
    result = trueup.convert(bracket)
    result.save(path)
    return result, path


def test_build123d_fillets_an_edge_and_drills_a_hole(converted):
    result, path = converted
    solid = cad.import_step(path).solid()
    assert solid.is_valid
    assert solid.volume == pytest.approx(result.summary.volume)

    heel = solid.edges().filter_by(cad.Axis.Y).sort_by_distance((0, 15, 0))[0]
    filleted = solid.fillet(2, [heel])
    assert filleted.is_valid
    assert solid.volume - filleted.volume == pytest.approx(30 * (4 - math.pi))

    drilled = filleted - cad.Pos(14, 3, 0) * cad.Cylinder(1, 20)
    assert drilled.is_valid
    assert filleted.volume - drilled.volume == pytest.approx(6 * math.pi)


def test_a_reader_without_opencascade_finds_a_closed_shell(converted):
    result, path = converted
    file = p21.readfile(str(path))
    entities = [instance.entity for instance in file if p21.is_simple_entity_instance(instance)]
    counts = Counter(entity.name for entity in entities)
    assert counts["MANIFOLD_SOLID_BREP"] == 1
    assert counts["ADVANCED_FACE"] == len(result.faces)
    radii = {entity.params[2] for entity in entities if entity.name == "CYLINDRICAL_SURFACE"}
    assert radii == {face.radius for face in result.faces if face.type == "cylinder"}

    uses = Counter()
    for bound in (entity for entity in entities if entity.name in ("FACE_BOUND", "FACE_OUTER_BOUND")):
        for reference in file[bound.params[1]].entity.params[1]:
            *_, edge, forward = file[reference].entity.params
            uses[edge, forward == bound.params[2]] += 1
    assert len(uses) == 2 * counts["EDGE_CURVE"]
    assert set(uses.values()) == {1}


def step_of(part, folder):
    cad.export_stl(part, folder / "part.stl", tolerance=0.01, angular_tolerance=0.2)
    return trueup.convert(folder / "part.stl")


PARTS = {
    "drilled": lambda: cad.Box(30, 20, 10) - cad.Pos(0, 0, 5) * cad.CounterSinkHole(2, 4, 10),
    "pointed": lambda: cad.revolve(cad.Plane.XZ * cad.Polygon((0, 0), (5, 0), (5, 10), (0, 14))),
    "rounded": lambda: cad.fillet(cad.Box(30, 20, 10).edges(), 2),
    "turned": lambda: cad.fillet(cad.Cylinder(10, 8).edges().filter_by(cad.GeomType.CIRCLE), 2),
    "hollow": lambda: cad.Box(30, 20, 10) - cad.Box(10, 8, 4),
    "barrel": lambda: cad.revolve(
        cad.Plane.XZ * (cad.Pos(-6, 0) * cad.Circle(10) & cad.Pos(5, 0) * cad.Rectangle(10, 12))
    ),
    "wide fillet": lambda: cad.fillet(cad.Cylinder(5, 12).edges().sort_by(cad.Axis.Z)[-1], 3),
    "fillet of half the radius": lambda: cad.fillet(cad.Cylinder(6, 12).edges().sort_by(cad.Axis.Z)[-1], 3),
    "countersink at an edge": lambda: cad.Box(30, 20, 10) - cad.Pos(0, 6.5, 5) * cad.CounterSinkHole(2, 4, 10),
}


@pytest.mark.parametrize("name", PARTS)
def test_another_kernel_reads_the_same_volume(name, tmp_path):
    part = PARTS[name]()
    model = arris.Model()
    (solid,) = model.read_step(step_of(part, tmp_path).step).solids
    assert solid.ok, solid.refusal.message
    assert model.mass_properties(solid.body).volume == pytest.approx(part.volume, rel=1e-6)


def test_a_cone_has_a_vertex_at_its_tip(tmp_path):
    file = p21.loads(step_of(PARTS["pointed"](), tmp_path).step)
    (loop,) = [one.entity for one in file if p21.is_simple_entity_instance(one) and one.entity.name == "VERTEX_LOOP"]
    assert file[file[loop.params[1]].entity.params[1]].entity.params[1] == pytest.approx((0, 0, 14), abs=1e-4)


@pytest.mark.parametrize("name", ["barrel", "wide fillet"])
def test_a_torus_that_crosses_its_axis_sweeps_no_trimmed_curve(name, tmp_path):
    part = PARTS[name]()
    result = step_of(part, tmp_path)
    assert "SURFACE_OF_REVOLUTION" in result.step and "TRIMMED_CURVE" not in result.step
    result.save(tmp_path / "part.step")
    read = cad.import_step(tmp_path / "part.step")
    assert read.is_valid
    assert read.volume == pytest.approx(part.volume, rel=1e-4)


def test_a_solid_and_an_open_shell_each_have_their_representation(tmp_path):
    tray = trimesh.creation.box((20, 20, 20)).apply_translation((50, 0, 0))
    tray.update_faces(tray.face_normals[:, 2] < 0.5)
    result = trueup.convert(trimesh.creation.box((10, 10, 10)) + tray)
    assert (
        "ADVANCED_BREP_SHAPE_REPRESENTATION" in result.step and "MANIFOLD_SURFACE_SHAPE_REPRESENTATION" in result.step
    )
    result.save(tmp_path / "both.step")
    both = cad.import_step(tmp_path / "both.step")
    assert (len(both.solids()), len(both.faces())) == (1, 11)
