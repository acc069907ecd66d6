import csv
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from shapes import COMMAND, ring, ring_cloud, write_rings


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()


def start(*options):
    return subprocess.Popen([COMMAND, "batch", "in", "-o", "out", *options], stderr=subprocess.PIPE, text=True)


def batch(*options):
    process = start(*options)
    process.communicate(timeout=200)
    return process.returncode


def summary():
    with Path("out/summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["input"]: row for row in csv.DictReader(file)}


def statuses():
    return {name: row["status"] for name, row in summary().items()}


def results():
    return {path: path.stat().st_mtime_ns for path in Path("out").rglob("*.step")}


def until(condition):
    deadline = time.monotonic() + 100
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    return value


def write_slow_part():
    np.savetxt("in/a-cloud.xyz", ring_cloud(100_000))


def test_the_tree_is_mirrored():
    Path("in/sub/deep").mkdir(parents=True)
    for name in ("a.stl", "a.obj", "sub/deep/b c.STL"):
        ring().export(Path("in", name), file_type=name[-3:].lower())
    Path("in/sub/line.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0 L9 9"/></svg>')
    Path("in/README.md").write_text("Parts")
    Path("in/sub/loop").symlink_to("..")
    assert batch("--json", "--html", "--align") == 0
    outputs = {name: row["output"] for name, row in summary().items()}
    assert outputs == {
        "a.obj": "a.obj.trueup.step",
        "a.stl": "a.stl.trueup.step",
        "sub/deep/b c.STL": "sub/deep/b c.trueup.step",
        "sub/line.svg": "sub/line.trueup.dxf",
    }
    assert all(Path("out", output).is_file() for output in outputs.values())
    assert Path("out/sub/deep/b c.trueup.json").is_file()
    assert (summary()["a.stl"]["faces"], summary()["a.stl"]["holes"]) == ("4", "1")
    assert 'href="sub/deep/b%20c.trueup.html"' in Path("out/index.html").read_text()


def test_names_stay_text():
    for name in ('=1+2,"x".stl', "<img src=x>.stl"):
        Path("in", name).write_bytes(ring().export(file_type="stl"))
    assert batch() == 0
    assert summary()['\'=1+2,"x".stl']["output"].startswith("'=")
    assert "<img" not in Path("out/index.html").read_text()


def test_a_bad_part_costs_only_itself():
    write_rings(Path("in"), 2)
    Path("in/bad.stl").write_text("<html>")
    assert batch() == 1
    assert statuses() == {"bad.stl": "bad_input", "ring00.stl": "done", "ring01.stl": "done"}
    assert summary()["bad.stl"]["message"].startswith("is a web page")


def test_a_crash_costs_one_part_which_is_tried_again():
    write_slow_part()
    write_rings(Path("in"), 2)
    process = start("--threads", "1")
    child = until(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text)
    os.kill(int(child), signal.SIGSEGV)
    assert "Segmentation fault" in process.communicate()[1]
    assert statuses() == {"a-cloud.xyz": "crashed", "ring00.stl": "done", "ring01.stl": "done"}
    assert batch() == 0


@pytest.mark.parametrize(("option", "value"), [("time-limit", "0.01"), ("memory-limit", "1")])
def test_a_limit_stops_a_part_until_it_is_raised(option, value):
    write_slow_part()
    assert batch(f"--{option}", value) == 1
    assert statuses() == {"a-cloud.xyz": option.replace("-", "_")}
    assert batch() == 0


def test_a_killed_batch_resumes():
    write_rings(Path("in"), 40)
    process = start("--threads", "1")
    for _ in range(3):
        process.stderr.readline()
    process.kill()
    process.communicate()
    before = {path: time for path, time in results().items() if path.name < "ring03"}
    assert len(before) == 3
    assert not Path("out/summary.csv").exists()
    assert batch() == 0
    assert before.items() <= results().items()
    assert len(results()) == len(summary()) == 40


def test_only_what_is_out_of_date_is_done_again():
    write_rings(Path("in"), 3)
    assert batch() == 0
    before = results()
    ring(7).export("in/ring00.stl")
    Path("out/ring01.trueup.step").unlink()
    assert batch("--threads", "1", "--quiet") == 0
    assert [path.name for path, time in sorted(results().items()) if time == before[path]] == ["ring02.trueup.step"]
    before = results()
    assert batch("--units", "cm") == 0
    assert not before.items() & results().items()


def test_a_record_of_format_1_is_understood():
    write_rings(Path("in"), 1)
    assert batch() == 0
    os.utime("in/ring00.stl", ns=(0, 5_000_000_007))
    (record,) = Path("out/.trueup-batch").glob("*.json")
    assert record.name == "d7f1b0a1194bde0c.json"
    record.write_text(
        '{"format":1,"stamp":"19284 5.7 af63c74c8601c8dd","status":"flawed","message":"as stored",'
        '"outputs":[".trueup.step"],"seconds":1.5,"limits":{"seconds":600.0,"megabytes":100.0}}'
    )
    assert batch() == 3
    assert summary()["ring00.stl"]["message"] == "as stored"


def test_results_beside_their_inputs_are_no_parts():
    write_rings(Path("in"), 1)
    for _ in range(2):
        assert subprocess.run([COMMAND, "batch", "in", "-o", "in"]).returncode == 0
    assert len(list(Path("in").glob("*.step"))) == 1


def test_a_folder_without_parts_is_refused():
    assert "holds no mesh" in start().communicate()[1]
    assert not Path("out").exists()


def test_dask_outlives_a_worker():
    write_rings(Path("in/sub"), 40)
    ring().export("in/sub/ring00.obj")
    Path("in/bad.stl").write_text("<html>")
    Path("edits.txt").write_text("diameter h1 = 3")
    options = ("--constraints", "edits.txt", "--intent", "--pattern-rules", "degree,copies")
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        process = start("--scheduler", cluster.scheduler_address, *options)
        until(results)
        os.kill(min(workers.values()), signal.SIGKILL)
        assert len(results()) < 41
        process.communicate(timeout=200)
    assert process.returncode == 1
    assert [name for name, status in statuses().items() if status != "done"] == ["bad.stl"]
    assert "diameter h1 = 3" in Path("out/sub/ring00.obj.trueup.intent.txt").read_text()
    before = results()
    assert len(before) == 41
    batch(*options)
    assert results() == before
