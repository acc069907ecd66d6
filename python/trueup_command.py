"""The `trueup` command of the Python package. It stands outside the package, so that it starts without NumPy."""

import importlib.util
import os
import sys
from pathlib import Path


def executable() -> Path:
    package = importlib.util.find_spec("trueup")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the package trueup is not installed")
    return Path(package.origin).with_name("bin") / "trueup"


def main() -> None:
    os.environ.setdefault("TRUEUP_PYTHON", sys.executable)
    os.execv(executable(), ["trueup", *sys.argv[1:]])
