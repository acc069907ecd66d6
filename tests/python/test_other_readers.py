"""Our STEP files in other people's programs."""

import math
from collections import Counter

import build123d as cad
import pytest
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
