"""The page of `trueup serve`, in headless Chromium."""

import base64
import math
import os
import signal
import subprocess

import build123d as cad
import pytest
import trimesh
from playwright.sync_api import expect
from served import Server, until
from shapes import COMMAND, ring, ring_scan

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
PLATE_VOLUME = 5 * (60 * 30 - (4 - math.pi) * 16 - 2 * math.pi * 9)
expect.set_options(timeout=120_000)


class User:
    def __init__(self, page, server, folder):
        self.page, self.server, self.folder = page, server, folder

    def drop(self, name, content):
        self.page.evaluate(DROP, [name, base64.b64encode(content).decode()])
        return self.wait()

    def pick(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Open a file").click()
        chooser.value.set_files(path)

    def wait(self):
        expect(self.page.locator("#working")).to_be_hidden()
        return self.page

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.wait()

    def type(self, label, text, within="#tables"):
        field = self.page.locator(within).get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")
        self.wait()

    def choose_faces(self, kind, most=None):
        self.page.locator("#faces").evaluate("details => details.open = true")
        for row in self.page.locator("#faces tbody tr", has_text=kind).all()[:most]:
            row.click(modifiers=["Shift"])

    def download(self, text="Download STEP"):
        if not text.startswith("Download") and not self.page.locator("#files").is_visible():
            self.click("Other files")
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=text).click()
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def solid(self):
        solid = cad.import_step(self.download())
        assert solid.is_valid and len(solid.solids()) == 1
        return solid


@pytest.fixture
def user(browser, tmp_path):
    """No script may fail, and nothing may be fetched from elsewhere."""
    with Server(tmp_path, "--no-browser") as server:
        page = browser.new_page(viewport={"width": 800, "height": 700})
        own = f"http://127.0.0.1:{server.port}/"
        faults = []
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(server.address)
        user = User(page, server, tmp_path)
        user.wait()
        yield user
        page.close()
    assert faults == []


@pytest.fixture
def plate(user, tmp_path):
    shape = cad.RectangleRounded(60, 30, 4) - cad.GridLocations(24, 0, 2, 1) * cad.Circle(3)
    cad.export_stl(cad.extrude(shape, 5), tmp_path / "my plate.stl")
    page = user.drop("my plate.stl", (tmp_path / "my plate.stl").read_bytes())
    expect(page.locator("#holes")).to_contain_text("⌀6 through")
    return page


def radii(solid):
    return sorted(round(face.radius, 6) for face in solid.faces().filter_by(cad.GeomType.CYLINDER))


def test_a_holes_diameter_is_changed_and_undone(user, plate):
    user.type("diameter of h1, h2", "7.5")
    expect(plate.locator("#holes")).to_contain_text("⌀7.5 through")
    assert radii(user.solid()) == [3.75, 3.75, 4, 4, 4, 4]
    user.click("Undo")
    assert user.solid().volume == pytest.approx(PLATE_VOLUME)
    expect(plate.get_by_role("button", name="Undo")).to_be_disabled()


def test_one_of_two_holes_is_changed_by_keyboard(user, plate):
    plate.locator("#view").focus()
    for _ in range(12):
        plate.keyboard.press("n")
        if "of hole" in plate.locator("#details h2").inner_text():
            break
    plate.get_by_label("Change all 2 alike").press("Space")
    user.type("diameter of h1, h2", "5", within="#details")
    assert radii(user.solid()) == [2.5, 3, 4, 4, 4, 4]


def test_fillets_come_off_and_the_command_repeats_it_all(user, plate, tmp_path):
    user.type("bottom to top", "8")
    user.click("Take off all fillets")
    user.type("diameter of h1, h2", "5")
    volume = pytest.approx(8 * (60 * 30 - 2 * math.pi * 2.5**2))
    assert radii(solid := user.solid()) == [2.5, 2.5] and solid.volume == volume
    scope = {}
    exec(user.download("build123d script").read_text(), scope)
    assert scope["part"].volume == volume
    for text, mark in (
        ("FreeCAD macro", "PartDesign"),
        ("OpenSCAD file", "$fn"),
        ("as a page", "<html"),
        ("as JSON", '"steps"'),
    ):
        assert mark in user.download(text).read_text()
    command = user.download("Intent file").read_text().splitlines()[0].removeprefix("# ")
    expect(plate.locator("#files pre")).to_have_text(command)
    (tmp_path / "my plate.trueup.step").unlink()
    subprocess.run(
        ["sh", "-c", command],
        cwd=tmp_path,
        check=True,
        env={**os.environ, "PATH": str(COMMAND.parent)},
        executable="/bin/sh",
    )
    assert cad.import_step(tmp_path / "my plate.trueup.step").volume == volume


def test_a_refused_edit_names_the_faces_and_leaves_the_part(user, plate):
    user.type("diameter of h1, h2", "32")
    expect(plate.get_by_role("alert")).to_contain_text("collides with")
    plate.get_by_role("alert").get_by_role("button").first.click()
    expect(plate.locator("#details")).to_be_visible()
    expect(plate.locator("#sizes").get_by_label("diameter of h1, h2")).to_have_value("6")
    assert user.solid().volume == pytest.approx(PLATE_VOLUME)


def test_a_hint_makes_planes_one_cylinder_and_that_a_hexagon_again(user):
    page = user.drop("bar.stl", trimesh.creation.cylinder(radius=8, height=20, sections=6).export(file_type="stl"))
    user.choose_faces("plane")
    for role in ("top", "bottom"):
        page.locator("#faces tbody tr").filter(has=page.get_by_text(role, exact=True)).click(modifiers=["Shift"])
    user.click("one cylinder")
    assert radii(user.solid()) == [8]
    page.locator("#view").press("Escape")
    user.choose_faces("cylinder")
    user.click("a hexagon")
    assert user.solid().volume == pytest.approx(20 * 1.5 * math.sqrt(3) * 64, rel=1e-5)


def test_a_broken_file_is_named_and_the_next_is_converted(user):
    content = ring().export(file_type="stl")
    page = user.drop("cut.stl", content[:3000])
    expect(page.get_by_role("alert")).to_contain_text("cut.stl: ")
    assert str(user.server.temporary) not in page.get_by_role("alert").inner_text()
    user.drop("ring.stl", content)
    expect(page.get_by_role("alert")).to_be_hidden()
    assert radii(user.solid()) == [4, 10]


def test_a_scan_is_cancelled_and_the_part_before_stays(user, plate, tmp_path):
    until(lambda: not user.server.children())
    ring_scan().export(tmp_path / "scan.ply")
    user.pick(tmp_path / "scan.ply")
    (child,) = until(user.server.children)
    os.kill(child, signal.SIGSTOP)  # So that it cannot finish first.
    user.click("Cancel")
    expect(plate.get_by_role("status")).to_have_text("Cancelled")
    until(lambda: not user.server.children())
    assert user.solid().volume == pytest.approx(PLATE_VOLUME)


def test_it_asks_for_the_unit_only_of_an_odd_size(user):
    page = user.drop("ring.stl", ring().export(file_type="stl"))
    expect(page.locator("#unit")).to_be_hidden()
    user.drop("ring.stl", ring().apply_scale(1 / 25.4).export(file_type="stl"))
    user.click("Inches")
    expect(page.locator("#unit")).to_be_hidden()
    assert radii(user.solid()) == [4, 10]


def test_names_stay_text(user):
    name = "<img src=x onerror=fail()> Ω"
    expect(user.drop(f"{name}.stl", ring().export(file_type="stl")).locator("#tables h1")).to_have_text(name)
    expect(user.drop(f"{name}.stl", b"no mesh").get_by_role("alert")).to_contain_text(name)


def test_a_drawing_comes_back_as_dxf(user):
    page = user.drop("disc.svg", b'<svg xmlns="http://www.w3.org/2000/svg"><circle cx="50" cy="50" r="20"/></svg>')
    expect(page.locator("#drawing")).to_contain_text("1 circle")
    assert "CIRCLE" in user.download("Download DXF").read_text()


def test_a_file_on_the_command_line_is_open_at_the_start(browser, bracket, tmp_path):
    with Server(tmp_path, "--no-browser", bracket) as server, browser.new_page() as page:
        page.goto(server.address)
        expect(page.locator("#history")).to_contain_text("h1_diameter 6")
