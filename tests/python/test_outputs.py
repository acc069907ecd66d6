"""What a fault while writing leaves behind."""

import os
import resource
import signal
import subprocess

import pytest
from shapes import COMMAND, ring


@pytest.fixture
def folder(tmp_path):
    ring().export(tmp_path / "ring.stl")
    (tmp_path / "old.step").write_text("old")
    yield tmp_path
    assert (tmp_path / "old.step").read_text() == "old"
    assert {path.name for path in tmp_path.iterdir()} <= {"ring.stl", "old.step", "pipe"}


def test_no_room_for_the_second_output(folder):
    run = subprocess.run(
        [COMMAND, "ring.stl", "-o", "old.step", "--html", "new.html"],
        cwd=folder,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert run.returncode == 1
    assert b"new.html: cannot be written" in run.stderr


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_while_writing(folder, sent):
    # The page fills the pipe, which holds the command between writing the STEP file and putting it in place.
    os.mkfifo(folder / "pipe")
    process = subprocess.Popen([COMMAND, "ring.stl", "-o", "old.step", "--html", "pipe"], cwd=folder)
    with (folder / "pipe").open("rb") as pipe:
        pipe.read(1)
        process.send_signal(sent)
        assert process.wait() == -sent
