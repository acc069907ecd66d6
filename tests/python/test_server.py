"""The guards of `trueup serve`, each against a server that the test starts."""

import json
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from served import Server, until
from shapes import COMMAND, ring, ring_scan

RING = ring().export(file_type="stl")


@pytest.fixture(scope="module")
def scan():
    return ring_scan().export(file_type="stl")


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path, "--no-browser") as server:
        yield server


def test_the_address_has_a_new_token_each_time(server, tmp_path):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}", server.address)
    with Server(tmp_path, "--no-browser") as other:
        assert other.token != server.token


def test_it_listens_on_the_loopback_address_alone(server):
    rows = [line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()[1:]]
    listening = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_every_request_needs_the_token_and_must_be_from_the_page(server):
    run = server.start(RING)
    server.end_of(run)
    own = {"Origin": f"http://127.0.0.1:{server.port}"}
    requests = [
        ("GET", "/"),
        ("GET", "/start"),
        ("POST", "/parts"),
        ("GET", f"/runs/{run}/step"),
        ("DELETE", f"/runs/{run}"),
    ]
    for method, path in requests:
        for token in (None, "", server.token[:-1], server.token + "0", "0" * 32):
            assert server.ask(method, path, token=token)[0] == 403
        for name, value in [
            ("Host", f"site.example:{server.port}"),
            ("Host", "127.0.0.1:1"),
            ("Origin", "http://site.example"),
            ("Origin", "null"),
            ("Origin", "http://127.0.0.1:1"),
        ]:
            assert server.ask(method, path, headers={name: value})[0] == 403
        assert server.ask(method, path, headers=own)[0] == 200


def test_no_request_can_name_a_path(server, tmp_path):
    (tmp_path / "secret").write_text("secret")
    for name in ("../../../escaped.stl", str(tmp_path / "escaped.stl"), "..\\escaped.stl"):
        assert server.json("POST", "/parts", RING, name=name)["name"] == "escaped.stl"
    assert server.json("POST", "/parts", RING, name="..")["name"] == "part"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["secret", "temporary"]
    run = server.start(RING)
    for path in ("../../../secret", "..%2F..%2F..%2Fsecret", "..", str(tmp_path / "secret")):
        assert server.ask("GET", f"/runs/{run}/{path}")[0] == 404


def test_an_upload_cannot_refer_to_other_files(server, tmp_path):
    gltf = ring().export(file_type="gltf")
    model = json.loads(gltf.pop("model.gltf"))
    for buffer in model["buffers"]:
        (tmp_path / buffer["uri"]).write_bytes(gltf[buffer["uri"]])
        buffer["uri"] = f"../../../{buffer['uri']}"
    assert server.end_of(server.start(json.dumps(model), "model.gltf"))["state"] == "failed"


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(server):
    limit = server.json("GET", "/start")["limit"]
    status, text = server.ask("POST", "/parts", headers={"Content-Length": str(limit + 1)})
    assert (status, text) == (413, b"it is larger than the limit of 2000 MB")
    assert server.ask("POST", "/parts", iter([RING]))[0] == 411


@pytest.mark.parametrize("settings", ["", "[1]", '{"units": "ell"}', '{"remove": 3}', "[" * 100_000])
def test_bad_settings_are_refused(server, settings):
    part = server.json("POST", "/parts", RING)["id"]
    assert server.ask("POST", f"/parts/{part}/runs", settings)[0] == 400


def test_a_conversion_that_dies_does_not_end_the_server(server, scan):
    run = server.start(scan)
    os.kill(server.children()[0], signal.SIGKILL)
    assert "ended early" in server.end_of(run)["error"]
    assert server.end_of(server.start(RING))["state"] == "done"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_conversions_and_clears_up(server, scan, stop):
    server.start(scan)
    (child,) = server.children()
    assert list(server.temporary.iterdir())
    server.process.send_signal(stop)
    assert server.process.wait() == 0
    assert not Path(f"/proc/{child}").exists()
    assert not list(server.temporary.iterdir())


def test_twenty_uploads_at_once_are_answered_in_bounded_memory(server):
    padded = ring().export(file_type="stl_ascii").encode() + b"\n" * 20_000_000

    def peak_bytes():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1])

    def convert(_):
        run = server.start(padded)
        return len(server.children()), server.end_of(run)["state"]

    before = peak_bytes()
    with ThreadPoolExecutor(20) as pool:
        working, states = zip(*pool.map(convert, range(20)), strict=True)
    assert states == ("done",) * 20
    assert max(working) <= 4
    assert peak_bytes() - before < len(padded)


def test_old_parts_are_forgotten(server):
    parts = [server.json("POST", "/parts", RING, name="a.stl")["id"] for _ in range(40)]
    assert len(list(server.temporary.rglob("a.stl"))) == 32
    assert server.ask("POST", f"/parts/{parts[0]}/runs", "{}")[0] == 404


def test_it_opens_the_browser(tmp_path):
    (tmp_path / "xdg-open").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    (tmp_path / "xdg-open").chmod(0o755)
    (tmp_path / "opened").touch()
    with Server(tmp_path, PATH=str(tmp_path)) as server:
        assert until((tmp_path / "opened").read_text).strip() == server.address


def test_a_missing_file_and_a_taken_port_are_named(server):
    for words, cause in (
        (["gone.stl"], "gone.stl: cannot be read"),
        ([f"--port={server.port}"], "cannot listen on port"),
    ):
        run = subprocess.run([COMMAND, "serve", "--no-browser", *words], capture_output=True, text=True, timeout=60)
        assert run.returncode == 1 and cause in run.stderr


@pytest.mark.parametrize("words", [["serve", "-o", "a.step"], ["-o", "a.step", "serve"], ["serve", "--output=a.step"]])
def test_a_file_named_serve_is_converted(tmp_path, words):
    (tmp_path / "serve").write_bytes(RING)
    subprocess.run([COMMAND, *words], cwd=tmp_path, check=True, timeout=60)
    assert "CYLINDRICAL_SURFACE" in (tmp_path / "a.step").read_text()
