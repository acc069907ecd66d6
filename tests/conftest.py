from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def bracket(root):
    """The example that `make demo` models."""
    return root / "build" / "bracket.stl"
