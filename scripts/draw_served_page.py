#!/usr/bin/env python3
"""Takes the README's picture of `trueup serve`: the example bracket, with a hole whose diameter has been changed."""

import shutil
import subprocess
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent


def take_picture(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(viewport={"width": 1200, "height": 640})
        page.goto(address)
        page.get_by_role("button", name="Side by side").click()
        page.locator("#sizes").get_by_text("diameter of h1, h2").click()
        field = page.locator("#details").get_by_label("diameter of h1, h2")
        field.fill("9")
        field.press("Enter")
        expect(page.locator("#history")).to_contain_text("h1_diameter 9", timeout=60_000)
        page.screenshot(path=ROOT / "docs" / "serve.png")


def main() -> None:
    command = [str(ROOT / "build" / "trueup"), "serve", "--no-browser", str(ROOT / "build" / "bracket.stl")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            take_picture(server.stdout.readline().strip() if server.stdout else "")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
