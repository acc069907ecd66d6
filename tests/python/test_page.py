"""The HTML report, in headless Chromium."""

import io
import subprocess

import numpy as np
import pytest
import trimesh
import trueup
from PIL import Image
from playwright.sync_api import expect
from shapes import COMMAND, ring, ring_cloud


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page offline. No script may fail, and nothing else may be fetched."""
    page = browser.new_page(viewport={"width": 1100, "height": 700}, offline=True)
    path = tmp_path / "page.html"
    faults = []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def open_page(html):
        path.write_text(html)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert faults == []


def pixels(page):
    """Of the middle of the view, which no card covers."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    shot = page.screenshot(clip={"x": 0, "y": 60, "width": 650, "height": 500})
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), int).reshape(-1, 3).T


def blue(page):
    red, _, blue = pixels(page)
    return np.mean(blue > red + 60)


def yellow(page):
    red, _, blue = pixels(page)
    return np.mean(red > blue + 40)


def test_a_row_lights_its_faces(show):
    page = show(trueup.convert(ring()).html)
    assert blue(page) > 0.05
    assert yellow(page) == 0
    row = page.locator("#holes tbody tr")
    expect(row).to_contain_text("⌀8 through")
    row.click()
    assert 0.01 < yellow(page) < 0.3
    row.click()
    assert yellow(page) == 0


def test_a_face_shows_its_sizes(show):
    page = show(trueup.convert(ring()).html)
    page.mouse.click(330, 330)
    expect(page.locator("#details")).to_contain_text("radius4 mm")
    expect(page.locator("#details")).to_contain_text("diameter8 mm")
    page.mouse.click(5, 100)
    expect(page.locator("#details")).to_be_hidden()


def test_dragging_turns_the_part(show):
    page = show(trueup.convert(ring()).html)
    before = blue(page)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(300, 425)
    page.mouse.up()
    assert blue(page) < before / 5


def test_the_deviation_map_shows_the_sag_of_the_chords(show):
    page = show(trueup.convert(ring()).html)
    page.get_by_role("button", name="Input").click()
    assert blue(page) == 0
    page.get_by_role("button", name="Deviation").click()
    expect(page.locator("#legend")).to_contain_text(f"≥ {10 * (1 - np.cos(np.pi / 48)):.2g}")
    assert blue(page) > 0.1
    assert yellow(page) > 0.005


def test_a_large_cloud_is_thinned(show):
    page = show(trueup.convert(np.vstack([ring_cloud(170_000), [[np.nan] * 3, [0, 0, 9]]])).html)
    page.get_by_role("button", name="Input").click()
    expect(page.locator("#legend")).to_contain_text("thinned")
    page.get_by_role("button", name="Deviation").click()
    expect(page.locator("#legend")).to_contain_text("left out")
    assert blue(page) > 0.02


def test_what_fell_back_comes_first(show):
    egg = trimesh.creation.icosphere(3, 5).apply_scale([1, 1.3, 2]).apply_translation([30, 0, 0])
    page = show(trueup.convert(ring() + egg).html)
    expect(page.locator("aside details:visible").first).to_have_id("fallbacks")


def test_patterns_and_regularities_are_listed(show, bracket):
    result = trueup.convert(bracket)
    page = show(result.html)
    expect(page.locator("#patterns tbody tr")).to_have_count(len(result.patterns))
    accepted = [one for one in result.regularities if one.status != "rejected"]
    expect(page.locator("#accepted tbody tr")).to_have_count(len(accepted))
    page.get_by_role("button", name="Features").click()
    expect(page.locator("#legend")).to_contain_text("countersink")


def test_a_name_stays_text(show, tmp_path):
    name = "<!--<script><img src=x onerror=fail()>&amp; {{data}} Ω"
    ring().export(tmp_path / "ring.stl")
    path = (tmp_path / "ring.stl").rename(tmp_path / f"{name}.stl")
    subprocess.run([COMMAND, path, "--html", tmp_path / "out.html"], check=True)
    page = show((tmp_path / "out.html").read_text())
    expect(page.locator("h1")).to_have_text(name)


def test_a_notebook_shows_the_report(show):
    page = show(trueup.convert(ring())._repr_html_())
    expect(page.frame_locator("iframe").locator("#holes")).to_contain_text("⌀8 through")
    assert blue(page) > 0.02


def test_the_history_is_listed(show):
    rows = show(trueup.convert(ring(), history=True).html).locator("#history tbody tr")
    expect(rows).to_have_count(2)
    expect(rows.nth(1)).to_contain_text("h1_diameter 8")
