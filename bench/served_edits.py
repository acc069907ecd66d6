"""Run by the Python that has Playwright: times edits in the page of `trueup serve`, and prints the times as JSON."""

import json
import shutil
import subprocess
import sys
import time

from harness import TRUEUP, progress, stl_parts
from playwright.sync_api import Page, TimeoutError, sync_playwright

LONGEST_MS = 60_000
GROWTH = 1.02
DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
IDLE = "document.getElementById('working').hidden"


def time_edit(page: Page) -> tuple[float, bool] | None:
    """From the key to the frame that shows the result, and whether it was refused. It prefers a diameter."""
    sizes = page.locator("#sizes input")
    diameters = page.locator("#sizes input[aria-label^=diameter]")
    if sizes.count() == 0:
        return None
    field = (diameters if diameters.count() > 0 else sizes).first
    field.fill(f"{float(field.input_value()) * GROWTH:.3f}")
    start = time.perf_counter()
    field.press("Enter")
    try:
        page.wait_for_function(f"() => {IDLE}", timeout=LONGEST_MS)
        page.evaluate(DRAWN)
    except TimeoutError:
        progress("no answer")
    return time.perf_counter() - start, page.locator("#trouble").is_visible()


def measure(address: str, every: int) -> list[tuple[float, bool]]:
    edits = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        for part in stl_parts()[::every]:
            page = browser.new_page(bypass_csp=True)
            page.goto(address)
            page.set_input_files("#file", part)
            page.locator("#download").wait_for(timeout=LONGEST_MS)
            if edit := time_edit(page):
                progress(f"{part.stem}: {edit}")
                edits.append(edit)
            page.goto("about:blank")
            page.close()
    return edits


def main(every: int) -> None:
    with subprocess.Popen([TRUEUP, "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            print(json.dumps(measure(server.stdout.readline().strip() if server.stdout else "", every)))
        finally:
            server.terminate()


if __name__ == "__main__":
    main(int(sys.argv[1]))
