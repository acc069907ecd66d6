import locale
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"])


@pytest.fixture(autouse=True)
def own_locale():
    """Writing an E57 file leaves the process in the C locale, in which Python reads text as ASCII."""
    locale.setlocale(locale.LC_CTYPE, "")
