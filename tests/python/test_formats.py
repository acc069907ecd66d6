"""Files that other programs wrote give the same solid as the same points in XYZ, or the same mesh in STL."""

import json
import random
import re
import struct

import build123d as cad
import laspy
import numpy as np
import pye57
import pytest
import trimesh
import trueup
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_AsIs
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool
from shapes import ring, ring_cloud


@pytest.fixture(scope="module")
def points():
    """More than one chunk of a LAZ file."""
    return ring_cloud(60_000).round(4)


@pytest.fixture(scope="module")
def from_xyz(points, tmp_path_factory):
    path = tmp_path_factory.mktemp("cloud") / "ring.xyz"
    np.savetxt(path, points, fmt="%.4f")
    return trueup.convert(path)


def assert_same_solid(result, wanted):
    assert result.summary.solid
    assert sorted(face.type for face in result.faces) == sorted(face.type for face in wanted.faces)
    assert result.summary.volume == pytest.approx(wanted.summary.volume, rel=1e-5)


def refusal_of(path, content):
    path.write_bytes(content)
    with pytest.raises(trueup.InputError) as refusal:
        trueup.convert(path)
    return str(refusal.value)


def las_of(points, point_format):
    """Every other field varies, since each decides how the next point is packed."""
    random = np.random.default_rng(point_format)
    header = laspy.LasHeader(point_format=point_format, version="1.4" if point_format >= 6 else "1.2")
    header.scales, header.offsets = [1e-4] * 3, [3, -2, 1]
    header.add_extra_dim(laspy.ExtraBytesParams("quality", "u2"))
    las = laspy.LasData(header)
    las.x, las.y, las.z = points.T
    for field in las.point_format.dimensions:
        if field.name == "gps_time":
            steps = random.choice([0, 1e-5, 1e-5, 2e-5, -3e-5, -1e-3, 1e-3, 7e-3], len(points))
            las.gps_time = 1e5 + steps.cumsum() + random.choice([0, 0, 0, 0, 5e3, 9e4], len(points))
        elif field.name not in "XYZ":
            las[field.name] = np.repeat(random.integers(0, field.max, len(points), endpoint=True), 2)[: len(points)]
    return las


@pytest.mark.parametrize("name", ["0.las", "7.las", "0.laz", "3.laz", "6.laz", "8.laz"])
def test_las_and_laz(name, points, from_xyz, tmp_path):
    path = tmp_path / name
    las_of(points, int(path.stem)).write(path)
    result = trueup.convert(path)
    assert_same_solid(result, from_xyz)
    assert np.mean(result.labels == from_xyz.labels) > 0.999
    assert re.search("cut short|ends after", refusal_of(path, path.read_bytes()[:-5000]))


@pytest.mark.parametrize("name", ["ring.las", "ring.laz"])
def test_a_las_file_that_announces_too_much_is_refused(name, points, tmp_path):
    las_of(points[:100], 0).write(tmp_path / name)
    content = bytearray((tmp_path / name).read_bytes())
    struct.pack_into("<I", content, 107, 250_000_000)
    assert re.search("too many|ends after", refusal_of(tmp_path / name, content))


def test_e57_has_scans_in_their_poses_and_in_metres(points, from_xyz, tmp_path):
    path = tmp_path / "ring.e57"
    with pye57.E57(str(path), mode="w") as file:
        for half, turn in zip(np.split(points / 1000, 2), ([1, 0, 0, 0], [0.5, 0.5, 0.5, 0.5]), strict=True):
            shift = np.array([0.01, 0.02, -0.03])
            local = (half - shift) @ trimesh.transformations.quaternion_matrix(turn)[:3, :3]
            scan = {f"cartesian{axis}": local[:, k].copy() for k, axis in enumerate("XYZ")}
            file.write_scan_raw(scan | {"intensity": half[:, 0].copy()}, rotation=np.array(turn), translation=shift)
    assert_same_solid(trueup.convert(path), from_xyz)
    content = path.read_bytes()
    assert "cut short" in refusal_of(path, content[:-3000])
    assert "damaged at byte 4096" in refusal_of(path, content[:5000] + b"\xff\x00\xff" + content[5003:])


def two_rings():
    scene = trimesh.Scene()
    for name, x, colour in ("left", -0.03, [255, 0, 0, 255]), ("right", 0.03, [0, 0, 255, 255]):
        mesh = ring().apply_scale(0.001)
        mesh.visual = trimesh.visual.TextureVisuals(
            material=trimesh.visual.material.PBRMaterial(baseColorFactor=colour)
        )
        pose = trimesh.transformations.rotation_matrix(np.pi / 2, [1, 0, 0]) + np.outer([x, 0, 0, 0], [0, 0, 0, 1])
        scene.add_geometry(mesh, node_name=name, geom_name=name, transform=pose)
    return scene


def styles_in(step):
    colours = re.findall(r"COLOUR_RGB\('',(.*?)\)", step)
    return set(re.findall(r"MANIFOLD_SOLID_BREP\('(.*?)'", step)), {
        tuple(round(float(x), 3) for x in rgb.split(",")) for rgb in colours
    }


@pytest.mark.parametrize("way", ["glb", "embedded", "beside"])
def test_gltf_is_in_metres_and_keeps_names_and_colours(way, tmp_path):
    scene = two_rings()
    scene.to_geometry().apply_scale(1000).export(tmp_path / "rings.stl")
    files = (
        {"model.gltf": scene.export(file_type="glb")}
        if way == "glb"
        else trimesh.exchange.gltf.export_gltf(scene, embed_buffers=way == "embedded")
    )
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    result = trueup.convert(tmp_path / "model.gltf")
    assert_same_solid(result, trueup.convert(tmp_path / "rings.stl"))
    assert styles_in(result.step) == ({"left", "right"}, {(1, 0, 0), (0, 0, 1)})
    assert "cut short" in refusal_of(tmp_path / "model.gltf", files["model.gltf"][:-200])


def test_gltf_reads_nothing_outside_its_folder_or_its_buffers(tmp_path):
    files = trimesh.exchange.gltf.export_gltf(two_rings(), merge_buffers=True)
    document = json.loads(files.pop("model.gltf"))
    ((name, content),) = files.items()
    (tmp_path / name).write_bytes(content)
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "link.bin").symlink_to(tmp_path / name)
    for uri in f"../{name}", str(tmp_path / name), "link.bin":
        outside = document | {"buffers": [{"uri": uri, "byteLength": len(content)}]}
        assert "in its own folder" in refusal_of(tmp_path / "in" / "a.gltf", json.dumps(outside).encode())
    oversized = document | {"accessors": [accessor | {"count": 10**8} for accessor in document["accessors"]]}
    assert "more data than" in refusal_of(tmp_path / "a.gltf", json.dumps(oversized).encode())


def test_3mf_keeps_names_and_colours(tmp_path):
    box = cad.Box(10, 20, 30).solid()
    box.label, box.color = "brick", cad.Color(1, 0, 0)
    mesher = cad.Mesher()
    mesher.add_shape(box)
    mesher.write(tmp_path / "a.3mf")
    assert styles_in(trueup.convert(tmp_path / "a.3mf").step) == ({"brick"}, {(1, 0, 0)})


def test_obj_keeps_names_and_colours_and_so_does_its_step_file(tmp_path):
    (tmp_path / "paints.mtl").write_text("newmtl dark green\nKd 0 0.5 0\n")
    (tmp_path / "a.obj").write_text(
        "mtllib paints.mtl\no outer ring\nusemtl dark green\n" + ring().export(file_type="obj")
    )
    trueup.convert(tmp_path / "a.obj").save(tmp_path / "a.step")
    for step in (tmp_path / "a.step").read_text(), trueup.convert(tmp_path / "a.step").step:
        assert styles_in(step) == ({"outer ring"}, {(0, 0.5, 0)})


@pytest.fixture
def assembly(tmp_path):
    """A block and two pins, with each part in a file of its own."""
    pin = cad.Cylinder(2, 10).solid()
    whole = cad.Compound(
        [
            cad.Box(10, 20, 30).solid(),
            pin.moved(cad.Pos(20, 0, 0)),
            cad.Solid(pin.wrapped.Moved(cad.Pos(0, 30, 0).wrapped)),
        ]
    )
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(whole.wrapped, True)
    (tmp_path / "in").mkdir()
    writer = STEPCAFControl_Writer()
    writer.Transfer(document, STEPControl_AsIs, "")
    writer.Write(str(tmp_path / "in" / "whole.step"))
    return tmp_path / "in" / "whole.step"


def test_step_follows_references_in_its_folder(assembly):
    assert "ADVANCED_FACE" not in assembly.read_text()
    result = trueup.convert(assembly)
    assert result.summary.bodies == 3
    assert result.summary.volume == pytest.approx(6000 + 80 * np.pi)
    result.save(assembly.with_name("out.step"))
    assert tuple(cad.import_step(assembly.with_name("out.step")).bounding_box().max) == pytest.approx((22, 32, 15))


def test_step_names_the_references_that_it_does_not_follow(assembly):
    parts = sorted(path for path in assembly.parent.iterdir() if path != assembly)
    for part in parts:
        part.rename(assembly.parent.parent / part.name)
        assembly.write_text(assembly.read_text().replace(f"'{part.name}'", f"'../{part.name}'"))
        if part != parts[-1]:
            assert any(f"../{part.name}" in note for note in trueup.convert(assembly).notes)
    assert f"../{parts[0].name}" in refusal_of(assembly, assembly.read_bytes())


def test_a_step_file_that_refers_to_itself_is_refused(assembly):
    part = next(path for path in assembly.parent.iterdir() if path != assembly)
    assert "in a circle" in refusal_of(assembly, assembly.read_bytes().replace(part.name.encode(), b"whole.step"))


def test_columns_can_be_stated(points, from_xyz, tmp_path):
    np.savetxt(tmp_path / "a.txt", np.c_[np.random.default_rng(1).random(len(points)), points], fmt="%.4f")
    assert_same_solid(trueup.convert(tmp_path / "a.txt", columns="-,x,y,z"), from_xyz)
    with pytest.raises(ValueError, match="must name x, y and z"):
        trueup.convert(tmp_path / "a.txt", columns="x,y")


def test_a_table_that_lacks_its_z_is_refused(tmp_path):
    """Its point numbers then pass for x."""
    draw = random.Random(1)
    rows = []
    for i in range(1500):
        point = [draw.uniform(0, side) for side in (20, 15, 10)]
        point[i % 3] = (20, 15, 10)[i % 3] * (i // 3 % 2)
        rows.append(f"{101 + i},{point[0]:.3f},{point[1]:.3f}\n")
    assert "surface" in refusal_of(tmp_path / "a.csv", "".join(rows).encode())
