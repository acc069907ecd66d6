import math
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import trimesh
import trueup
from shapes import ring, ring_cloud

RING_VOLUME = math.pi * (100 - 16) * 5


def expect_ring(result, scale=1):
    assert result.summary.solid
    assert sorted(face.type for face in result.faces) == ["cylinder", "cylinder", "plane", "plane"]
    assert result.summary.volume == pytest.approx(RING_VOLUME * scale**3)
    assert [(hole.diameter, hole.through) for hole in result.holes] == [(pytest.approx(8 * scale), True)]


@pytest.mark.parametrize(
    "form",
    [
        lambda mesh: mesh,
        trimesh.Scene,
        lambda mesh: (mesh.vertices, mesh.faces),
        lambda mesh: (mesh.vertices.tolist(), mesh.faces.tolist()),
        lambda mesh: np.asfortranarray(mesh.triangles, np.float32),
    ],
)
def test_a_mesh_in_any_form(form):
    result = trueup.convert(form(ring()))
    expect_ring(result)
    assert result.labels.shape == (len(ring().faces),)


def test_bodies_that_overlap_are_united_unless_they_are_kept():
    both = trimesh.util.concatenate([ring(), ring().apply_translation([0, 0, 3])])
    assert trueup.convert(both).summary.volume == pytest.approx(RING_VOLUME * 8 / 5)
    assert trueup.convert(both, keep_bodies=True).summary.bodies == 2


def test_a_table_is_removed_unless_clutter_is_kept():
    part = ring_cloud()
    top = np.random.default_rng(2).uniform(-15, 15, (15_000, 2))
    top = top[np.hypot(*top.T) > 10]
    scene = np.vstack([part[part[:, 2] > -2.45], np.column_stack([top, np.full(len(top), -2.5)])])
    result = trueup.convert(scene)
    assert result.summary.volume == pytest.approx(RING_VOLUME, rel=0.01)
    assert min(face.seen for face in result.faces) < 0.1
    assert "through" in result.holes[0].inferred
    assert not any("table" in note for note in trueup.convert(scene, keep_clutter=True).notes)


def test_a_detail_sets_the_spacing():
    assert trueup.convert(ring_cloud(), detail=1.2).summary.scan.spacing == pytest.approx(0.4, rel=0.2)
    with pytest.raises(ValueError, match="detail"):
        trueup.convert(ring_cloud(), detail=0)


@pytest.mark.parametrize("form", [np.asarray, trimesh.PointCloud])
def test_a_cloud(form):
    result = trueup.convert(form(ring_cloud()))
    expect_ring(result)
    assert result.summary.scan.noise == pytest.approx(0.005, rel=0.3)


def test_units_apply_to_arrays():
    expect_ring(trueup.convert(ring(), units="cm"), 10)


def test_a_path_gives_typed_results(bracket, tmp_path):
    result = trueup.convert(str(bracket))
    assert isinstance(result.summary.deviation, trueup.Deviation)
    assert {hole.diameter for hole in result.holes} >= {4.5}
    assert any(hole.sizes.get("head_diameter") == 9 for hole in result.holes)
    assert result.patterns[0].count == 2
    assert {regularity.status for regularity in result.regularities} >= {"enforced"}
    assert "valid solid" in str(result)
    result.save(tmp_path / "out.step")
    assert (tmp_path / "out.step").read_text() == result.step


def test_constraints_as_text_and_as_a_file(tmp_path):
    (tmp_path / "my edits.txt").write_text("diameter h1 = 9")
    for constraints in ("diameter h1 = 9", tmp_path / "my edits.txt", str(tmp_path / "my edits.txt")):
        result = trueup.convert(ring(), constraints=constraints)
        assert result.holes[0].diameter == 9
        assert result.constraints[0].status == "enforced"


def test_a_drawing(tmp_path):
    points = " ".join(f"{10 * math.cos(i * math.tau / 90)},{10 * math.sin(i * math.tau / 90)}" for i in range(90))
    (tmp_path / "a.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg"><polygon points="{points}"/></svg>')
    result = trueup.convert_drawing(tmp_path / "a.svg")
    assert result.summary.output.circles == 1
    assert b"CIRCLE" in result.dxf


@pytest.mark.parametrize(
    ("source", "options", "error", "words"),
    [
        ("missing.stl", {}, FileNotFoundError, "missing.stl"),
        (np.zeros((5, 4)), {}, trueup.InputError, "shape"),
        (np.zeros((0, 3)), {}, trueup.InputError, "0 points"),
        ((np.eye(3), [[0, 1, 3]]), {}, trueup.InputError, "from 0 to 2"),
        ((np.full((3, 3), np.nan), [[0, 1, 2]]), {}, trueup.InputError, "finite"),
        (None, {}, TypeError, "NoneType"),
        (ring(), {"tolerance": -1}, ValueError, "tolerance"),
        (ring(), {"units": "feet"}, ValueError, "mm, cm"),
        (ring(), {"constraints": "bend f0 f1"}, trueup.InputError, "bend"),
    ],
)
def test_bad_input_raises(source, options, error, words):
    with pytest.raises(error, match=words):
        trueup.convert(source, **options)


def test_the_input_is_never_overwritten(tmp_path):
    ring().export(tmp_path / "ring.stl")
    with pytest.raises(OSError, match="is the input"):
        trueup.convert(tmp_path / "ring.stl").save(tmp_path / "ring.stl")


def test_other_threads_run_meanwhile(tmp_path):
    # The conversion waits for its input, which only a running thread can send.
    os.mkfifo(tmp_path / "pipe")
    results = []
    reader = threading.Thread(target=lambda: results.append(trueup.convert(tmp_path / "pipe")))
    reader.start()
    with (tmp_path / "pipe").open("wb") as pipe:
        pipe.write(ring().export(file_type="stl"))
    reader.join()
    expect_ring(results[0])


def test_ctrl_c_interrupts_a_conversion_that_would_never_end(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    process = subprocess.Popen(
        [sys.executable, "-c", "import trueup; trueup.convert('pipe')"], cwd=tmp_path, stderr=subprocess.PIPE
    )
    with (tmp_path / "pipe").open("wb"):
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]


def sphere_patch(centre, seed):
    directions = np.abs(np.random.default_rng(seed).normal(size=(200, 3))) * (1 if seed % 2 else -1)
    return np.array(centre) + 5 * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def test_cluster():
    patches = {"a": sphere_patch([0, 0, 0], 1), "b": sphere_patch([9, 0, 0], 2), "c": sphere_patch([0, 0, 0], 4)}
    clusters = trueup.cluster(patches).clusters
    assert [(one.type, one.patches) for one in clusters] == [("sphere", ("a", "c")), ("sphere", ("b",))]
    assert trueup.cluster(list(patches.values())).clusters[0].patches == ("0", "2")


def test_fit(tmp_path):
    points = sphere_patch([1, 2, 3], 1)
    (tmp_path / "points.csv").write_text("patch,x,y,z\n" + "".join(f"ball,{x},{y},{z}\n" for x, y, z in points))
    for source in ({"ball": points}, tmp_path / "points.csv"):
        result = trueup.fit(source, "sphere ball\nradius ball = 5.01\nradius ball = 6")
        assert result.faces["ball"].radius == pytest.approx(5.01)
        assert result.faces["ball"].origin == pytest.approx((1, 2, 3), abs=0.05)
        assert result.constraints[1].conflicts_with == ("radius ball = 5.01",)
