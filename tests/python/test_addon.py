"""The FreeCAD add-on, in FreeCAD's window under Xvfb."""

import json
import math
import shutil
import subprocess

import pytest
import trimesh
from shapes import COMMAND, ring, ring_scan


@pytest.fixture(scope="module")
def seen(root, tmp_path_factory):
    home = tmp_path_factory.mktemp("freecad")
    shutil.copytree(root / "addon", home / "Mod" / "trueup")
    ring().export(home / "ring.stl")
    ring_scan().export(home / "scan.stl")
    trimesh.creation.icosphere(3, 5).apply_scale([1, 1.3, 2]).export(home / "egg.stl")
    (home / "bin").mkdir()
    environment = {"HOME": home, "FREECAD_USER_HOME": home, "TRUEUP": COMMAND, "PATH": "/usr/bin:/bin"}
    # An installed trueup must not be found.
    freecad = ["env", f"PATH={home / 'bin'}", (root / "build/freecad/bin/freecad").resolve()]
    command = ["xvfb-run", "--auto-servernum", *freecad, root / "tests/python/in_freecad_window.py"]
    run = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True, timeout=400)
    assert (home / "seen.json").exists(), run.stdout + run.stderr
    seen = json.loads((home / "seen.json").read_text())
    assert "fault" not in seen, seen["fault"] + run.stderr
    return seen


def test_it_says_how_to_install_trueup(seen):
    assert "pip install" in seen["not installed"]


def test_each_body_is_in_place_and_has_its_own_parameters(seen):
    assert "parametric body" in seen["first"] and "⌀8 through" in seen["first"]
    assert seen["volumes"] == pytest.approx([math.pi * 5 * (100 - 16), math.pi * 5 * (100 - 25)], rel=1e-5)
    assert seen["centre"] == pytest.approx(100)
    assert seen["documents"] == ["Work"]


def test_a_part_with_no_history_comes_as_a_solid(seen):
    assert "without a history" in seen["egg"]
    assert seen["egg undone"][0] == ["Part::Feature"]


@pytest.mark.parametrize("name", ["ring", "egg"])
def test_one_undo_leaves_the_mesh_alone_and_visible(seen, name):
    assert seen[f"{name} undone"][1:] == [1, True]


def test_it_shows_its_stage_and_can_be_cancelled(seen):
    assert seen["progress"].startswith("Stage: ")
    assert seen["cancelled"] == [1, True]
