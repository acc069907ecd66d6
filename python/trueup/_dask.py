"""The link from `trueup batch --scheduler` to a Dask cluster. The other side is cli/batch/dask_runner.cpp.

Fields end in a null byte. This side first sends how many parts it wants at once. A request is a part's input, the stem
of its outputs, its record's path and its stamp. A reply is the record's path, that number again, and any fault.
"""

import json
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from trueup import _core
from trueup._worker import convert_remotely

if TYPE_CHECKING:
    from distributed import Client

# One more part for each thread is on its way while that works.
PARTS_PER_THREAD = 2
MOST_PARTS = 1024


def read_fields() -> Iterator[str]:
    rest = b""
    while block := os.read(sys.stdin.fileno(), 1 << 16):
        *fields, rest = (rest + block).split(b"\0")
        yield from map(os.fsdecode, fields)


class Link:
    def __init__(self, client: "Client", constraints: str, words: list[str]) -> None:
        self.client = client
        self.constraints = Path(constraints).read_bytes() if constraints else None
        self.words = words
        self.lock = threading.Lock()

    def slots(self) -> str:
        if self.client.status != "running":
            os._exit(1)
        return str(max(1, min(MOST_PARTS, PARTS_PER_THREAD * sum(self.client.nthreads().values()))))

    def send(self, *fields: str) -> None:
        with self.lock:
            sys.stdout.buffer.write(b"".join(os.fsencode(field) + b"\0" for field in fields))
            sys.stdout.buffer.flush()

    def convert(self, source: Path, stem: str, record: str, stamp: str) -> None:
        job = self.client.submit(
            convert_remotely, source.name, source.read_bytes(), self.constraints, self.words, pure=False
        )
        remote = job.result()
        Path(stem).parent.mkdir(parents=True, exist_ok=True)
        outputs = [(Path(stem + suffix), content) for suffix, content in remote.outputs.items()]
        _core.write_outputs([*outputs, (Path(record), json.dumps(remote.record | {"stamp": stamp}).encode())])

    def serve(self, source: str, stem: str, record: str, stamp: str) -> None:
        fault = ""
        try:
            self.convert(Path(source), stem, record, stamp)
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
        try:
            self.send(record, self.slots(), fault)
        except Exception:
            # Without its scheduler the batch ends, and can be resumed.
            os._exit(1)


def main(address: str, constraints: str, *words: str) -> None:
    try:
        from distributed import Client

        client = Client(address)
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"trueup: {error}")
    with client, ThreadPoolExecutor(MOST_PARTS) as threads:
        if not client.nthreads():
            print("trueup: waiting for a worker", file=sys.stderr)
            client.wait_for_workers(1)
        link = Link(client, constraints, list(words))
        link.send(link.slots())
        fields = read_fields()
        for request in zip(fields, fields, fields, fields, strict=False):
            threads.submit(link.serve, *request)


if __name__ == "__main__":
    main(*sys.argv[1:])
