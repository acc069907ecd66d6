"""The command loads OpenCASCADE only for the work that needs it."""

import os
import shutil
import subprocess
from pathlib import Path

import trimesh
import trueup


def loaded_by(*words):
    run = subprocess.run(words, env={**os.environ, "LD_DEBUG": "files"}, capture_output=True, text=True, check=True)
    return run.stderr


def test_a_plain_mesh_does_not_load_opencascade(root, tmp_path):
    command = root / "build" / "trueup"
    trimesh.creation.box((10, 20, 30)).export(tmp_path / "box.stl")
    assert "libTKernel" not in loaded_by(command, tmp_path / "box.stl", "-o", tmp_path / "box.step")
    assert "libTKernel" in loaded_by(command, tmp_path / "box.step", "-o", tmp_path / "again.step")


def test_a_missing_module_is_named(tmp_path):
    command = shutil.copy(Path(trueup.__file__).parent / "bin" / "trueup", tmp_path)
    trueup.convert(trimesh.creation.box((10, 20, 30))).save(tmp_path / "box.step")
    run = subprocess.run(
        [command, tmp_path / "box.step", "-o", tmp_path / "again.step"], capture_output=True, text=True
    )
    assert run.returncode == 1
    assert "cannot load OpenCASCADE" in run.stderr and "libtrueup_audit.so" in run.stderr
