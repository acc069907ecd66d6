"""The command loads OpenCASCADE and libzip only for the work that needs them."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import trimesh
import trueup

CORNERS = "".join(
    f"<vertex><coordinates><x>{x}</x><y>{y}</y><z>{z}</z></coordinates></vertex>"
    for x, y, z in [(0, 0, 0), (9, 0, 0), (0, 9, 0), (0, 0, 9)]
)
SIDES = "".join(
    f"<triangle><v1>{a}</v1><v2>{b}</v2><v3>{c}</v3></triangle>"
    for a, b, c in [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]
)
TETRAHEDRON = f'<amf><object id="0"><mesh><vertices>{CORNERS}</vertices><volume>{SIDES}</volume></mesh></object></amf>'


def loaded_by(*words):
    run = subprocess.run(words, env={**os.environ, "LD_DEBUG": "files"}, capture_output=True, text=True, check=True)
    return run.stderr


def test_a_plain_mesh_does_not_load_opencascade(root, tmp_path):
    command = root / "build" / "trueup"
    trimesh.creation.box((10, 20, 30)).export(tmp_path / "box.stl")
    assert "libTKernel" not in loaded_by(command, tmp_path / "box.stl", "-o", tmp_path / "box.step")
    assert "libTKernel" in loaded_by(command, tmp_path / "box.step", "-o", tmp_path / "again.step")


def test_only_an_archive_loads_libzip(root, tmp_path):
    command = root / "build" / "trueup"
    trimesh.creation.box((10, 20, 30)).export(tmp_path / "box.stl")
    with zipfile.ZipFile(tmp_path / "box.amf", "w") as archive:
        archive.writestr("box.amf", TETRAHEDRON)
    assert "libzip" not in loaded_by(command, tmp_path / "box.stl", "-o", tmp_path / "box.step")
    assert "libzip" in loaded_by(command, tmp_path / "box.amf", "-o", tmp_path / "box.step")


def test_a_module_keeps_to_the_commands_threads(root, tmp_path):
    # In place of starting a thread, any process of the conversion leaves a file and ends.
    spy = 'int pthread_create() { creat("thread", 0600); _exit(1); }'
    compile_spy = ["cc", "-shared", "-fPIC", "-include", "fcntl.h", "-include", "unistd.h", "-xc", "-", "-o", "spy.so"]
    subprocess.run(compile_spy, input=spy, text=True, cwd=tmp_path, check=True)
    trueup.convert(trimesh.creation.cylinder(5, 20)).save(tmp_path / "pin.step")
    command = root / "build" / "trueup"
    run = subprocess.run(
        [command, "pin.step", "-o", "again.step", "--threads=1"],
        cwd=tmp_path,
        env={**os.environ, "LD_PRELOAD": str(tmp_path / "spy.so")},
    )
    assert not (tmp_path / "thread").exists()
    assert run.returncode == 0


def test_opencascade_may_use_its_own_allocator(root, tmp_path):
    trueup.convert(trimesh.creation.cylinder(5, 20)).save(tmp_path / "pin.step")
    run = subprocess.run(
        [root / "build" / "trueup", "pin.step", "-o", "again.step"],
        cwd=tmp_path,
        env={**os.environ, "MMGT_OPT": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert "2 planes, 1 cylinder" in run.stdout


def test_a_missing_module_is_named(tmp_path):
    command = shutil.copy(Path(trueup.__file__).parent / "bin" / "trueup", tmp_path)
    trueup.convert(trimesh.creation.box((10, 20, 30))).save(tmp_path / "box.step")
    run = subprocess.run(
        [command, tmp_path / "box.step", "-o", tmp_path / "again.step"], capture_output=True, text=True
    )
    assert run.returncode == 1
    assert "cannot load OpenCASCADE" in run.stderr and "libtrueup_audit.so" in run.stderr
