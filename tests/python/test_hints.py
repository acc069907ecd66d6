"""Hints in an intent file."""

import math

import build123d as cad
import numpy as np
import pytest
import trimesh
import trueup
from shapes import ring


def bar(sides):
    return trimesh.creation.cylinder(radius=8, height=20, sections=sides)


def names_of(result, wanted):
    return " ".join(face.name for face in result.faces if wanted(face))


def types_of(result):
    assert result.summary.solid
    return sorted(face.type for face in result.faces)


def test_planes_become_one_cylinder_and_the_intent_file_keeps_that():
    sides = names_of(trueup.convert(bar(6)), lambda face: abs(face.axis[2]) < 0.5)
    result = trueup.convert(bar(6), constraints=f"hint cylinder {sides}\n")
    assert types_of(result) == ["cylinder", "plane", "plane"]
    assert result.summary.volume == pytest.approx(math.pi * 64 * 20, rel=1e-6)
    assert result.summary.deviation.max == pytest.approx(8 - 8 * math.cos(math.pi / 6), rel=0.01)
    edited = trueup.convert(bar(6), constraints=result.intent.replace("= 20\n", "= 25\n"))
    assert edited.summary.volume == pytest.approx(math.pi * 64 * 25, rel=1e-6)


def nut():
    vertices, faces = cad.extrude(cad.Rectangle(30, 24) - cad.RegularPolygon(3, 6, rotation=10), 6).tessellate(0.1)
    return trimesh.Trimesh([tuple(vertex) for vertex in vertices], faces)


def test_a_bore_becomes_a_hexagon():
    bore = names_of(trueup.convert(nut(), min_sides=6), lambda face: face.type == "cylinder")
    result = trueup.convert(nut(), min_sides=6, constraints=f"hint hexagon {bore}\n")
    assert types_of(result) == ["plane"] * 12
    assert result.summary.volume == pytest.approx(6 * (720 - 1.5 * math.sqrt(3) * 9), rel=1e-5)


def test_a_scan_takes_a_hint_too():
    points, _ = trimesh.sample.sample_surface(nut(), 20_000, seed=1)
    points += np.random.default_rng(1).normal(0, 0.03, points.shape)
    bore = names_of(trueup.convert(points, tolerance=0.6), lambda face: face.type == "cylinder")
    result = trueup.convert(points, tolerance=0.6, constraints=f"hint hexagon {bore}\n")
    assert types_of(result) == ["plane"] * 12
    assert sum(label < 0 for label in result.labels) < 20


def test_a_bowed_face_becomes_flat():
    block = trimesh.creation.box([40, 20, 10]).subdivide().subdivide().subdivide()
    x, y, z = block.vertices.T
    block.vertices[:, 2] += (z == 5) * 0.1 * np.cos(np.pi * x / 40) * np.cos(np.pi * y / 20)
    plain = trueup.convert(block)
    top = names_of(plain, lambda face: face.place[2] > 5)
    assert types_of(plain) != ["plane"] * 6
    result = trueup.convert(block, constraints=f"hint flat {top}\n")
    assert types_of(result) == ["plane"] * 6
    assert result.summary.volume == pytest.approx(8000, rel=0.005)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hint flat a\nanchor a = 10 0 0", "nothing like one plane"),
        ("hint flat a\nanchor a = 30 0 0", "do not all lie on one body"),
        ("hint flat f99", "no face 'f99'"),
        ("hint cilinder f0", "did you mean 'cylinder'"),
    ],
)
def test_a_wrong_hint_is_refused(text, cause):
    with pytest.raises(trueup.InputError, match=f"line 1.*{cause}"):
        trueup.convert(ring(), constraints=text + "\n")
