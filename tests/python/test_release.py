"""The two promises: programs written against the first release keep working, and what it stored keeps its meaning.

That release wrote all of tests/release/format-1 but the inputs. Nothing there is ever written again.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from shapes import COMMAND

PARTS = ("bracket", "pulley")
# A batch knows its inputs by their sizes and times.
STORED_AT = 1_700_000_000


@pytest.fixture(autouse=True)
def in_a_copy(root, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(root / "tests/release/format-1", tmp_path / "copy"))


def run(*words):
    result = subprocess.run(words, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def expect_all_of(stored, now, path="report"):
    """Every stored field is still there, with the same value. Notes and reasons are for people."""
    if isinstance(stored, dict):
        for key in stored.keys() - {"seconds", "notes", "reason"}:
            expect_all_of(stored[key], now[key], f"{path}.{key}")
    elif isinstance(stored, list):
        assert len(now) == len(stored), path
        for i, (one, other) in enumerate(zip(stored, now, strict=True)):
            expect_all_of(one, other, f"{path}[{i}]")
    else:
        assert now == (pytest.approx(stored, rel=1e-5, abs=1e-5) if isinstance(stored, float) else stored), path


def expect_report(stored, *words):
    run(COMMAND, *words, "--json", "now.json")
    expect_all_of(json.loads(Path(stored).read_text()), json.loads(Path("now.json").read_text()))


def test_the_program(root):
    assert run(root / "build/release_program") == Path("program.txt").read_text()


def test_the_script(root):
    assert run(sys.executable, root / "tests/release/program.py") == Path("script.txt").read_text()


@pytest.mark.parametrize("part", PARTS)
def test_a_report_keeps_its_fields_and_names(part):
    expect_report(f"batch/{part}.trueup.json", f"parts/{part}.stl")


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("kind", ["intent", "edited", "constraints"])
def test_stored_statements_mean_the_same_faces(part, kind):
    statements = f"batch/{part}.trueup.intent.txt" if kind == "intent" else f"{part}.{kind}.txt"
    expect_report(f"{part}.{kind}.json", f"parts/{part}.stl", "--constraints", statements)


def test_stored_constraints_give_the_same_fit():
    expect_report("points.json", "fit", "points.csv", "--constraints", "points.constraints.txt")


def test_a_batch_resumes():
    for part in Path("parts").iterdir():
        os.utime(part, (STORED_AT, STORED_AT))
    stored = {
        path: path.read_bytes() for path in Path("batch").glob("*.*") if path.is_file() and path.suffix != ".html"
    }
    assert "kept       2 from an earlier run" in run(COMMAND, "batch", "parts", "-o", "batch", "--json", "--intent")
    assert {path: path.read_bytes() for path in stored} == stored
