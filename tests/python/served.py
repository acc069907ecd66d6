"""A `trueup serve` of the test's own."""

import http.client
import json
import os
import subprocess
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from shapes import COMMAND


class Server:
    def __init__(self, folder, *words, **environment):
        self.temporary = folder / "temporary"
        self.temporary.mkdir(exist_ok=True)
        environment = {**os.environ, "TMPDIR": str(self.temporary), **environment}
        self.process = subprocess.Popen([COMMAND, "serve", *words], stdout=subprocess.PIPE, text=True, env=environment)
        self.address = self.process.stdout.readline().strip()
        self.port = urlsplit(self.address).port
        self.token = self.address.partition("token=")[2]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()

    def ask(self, method, path, body=None, headers=(), **query):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        query = {name: value for name, value in {"token": self.token, **query}.items() if value is not None}
        connection.request(method, f"{path}?{urlencode(query)}", body, dict(headers))
        response = connection.getresponse()
        return response.status, response.read()

    def json(self, *request, **query):
        status, text = self.ask(*request, **query)
        assert status == 200, text
        return json.loads(text)

    def start(self, content, name="part.stl", **settings):
        part = self.json("POST", "/parts", content, name=name)["id"]
        return self.json("POST", f"/parts/{part}/runs", json.dumps(settings))["id"]

    def end_of(self, run):
        return until(
            lambda: (status := self.json("GET", f"/runs/{run}/status"))["state"] in ("done", "failed") and status
        )

    def children(self):
        return [
            int(word) for word in Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split()
        ]


def until(find):
    deadline = time.monotonic() + 200
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
