"""Small files from which each fuzz target starts."""

import gzip
import io
import struct
import tempfile
import zipfile
from pathlib import Path

import laspy
import numpy as np
import pye57

POINTS = "0 0 0\n1.5 0 0\n0 3 0\n0 0 4e0\n"
FACES = "3 0 2 1\n3 0 1 3\n4 0 3 2 1\n"
FACET = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1,5 0\nendloop\nendfacet\n"
TRIANGLE = struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)
PLY = """ply
format {} 1.0
element vertex {}
property float x
property float y
property float z
element {} {}
property list uchar int vertex_indices
end_header
"""
PCD = "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA {}\n"
MODEL = """<model unit="inch" xmlns:b="beamlattice" requiredextensions="p"><resources><object id="1" type="model"><mesh>
<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices>
<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object><object id="2"><components>
<component objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 0"/></components></object></resources>
<build><item objectid="2" p:path="/3D/3dmodel.model"/></build></model>"""
CONSTRAINTS = """plane top "a b" # note
auxiliary point corner
parallel top bottom
angle top ramp = 30 deg
radius bore = 4 +- 0.02
2 * radius a + 1 <= radius b / 3 in
equal radius a b
axis bore = 0 0 1
weight top = 2
"""
DXF = """0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 9 $INSUNITS 70 4 9 $DWGCODEPAGE 3 ANSI_1252 9 $HANDSEED 5 FF 0 ENDSEC
0 SECTION 2 BLOCKS 0 BLOCK 2 A 10 0 20 0 0 CIRCLE 5 1A 8 0 10 1 20 1 40 2 210 0 220 0 230 -1 0 TEXT 1 a 0 ENDBLK
0 BLOCK 2 B 0 INSERT 2 A 10 0 20 0 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES
0 INSERT 2 B 10 1 20 2 41 2 42 -1 50 30 70 2 71 2 44 5 45 5 0 LINE 10 0 20 0 11 1 21 1 1001 X 1000 y
0 ARC 10 0 20 0 40 1 50 0 51 90 0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5 41 0 42 3
0 LWPOLYLINE 90 3 70 1 10 0 20 0 42 0.5 10 1 20 0 10 1 20 1
0 POLYLINE 66 1 70 0 0 VERTEX 10 0 20 0 0 VERTEX 10 1 20 1 0 SEQEND
0 SPLINE 70 8 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 41 1 10 1 20 1 41 2 10 2 20 0 41 1
0 SPLINE 71 3 11 0 21 0 11 1 21 1 11 2 21 0 12 1 22 0 0 ENDSEC 0 EOF"""
SVG = """<?xml version="1.0" encoding="ISO-8859-1"?><svg width="9cm" height="50%" viewBox="0 0 90 40"
preserveAspectRatio="xMinYMid slice"><style>.a{stroke:#f00}</style><defs><symbol id="s"><circle r="2" cx="1"/></symbol>
</defs><g id="g" class="a" transform="rotate(30 1 2) scale(2) matrix(1 0 0 1 0 0) skewX(3)" style="fill:rgb(1,2,3)">
<path d="M0 0l1-1h2V3c1 1 2 2 3 0s1 1 2 0Q1 1 2 0t1 1A3 2 10 0 1 5 5z"/><rect width="4" height="3" rx="1"/>
<ellipse rx="2" ry="1"/><polygon points="0,0 1,1 2,0"/><line x2="1"/><use href="#s" x="1"/><text>a</text></g></svg>"""
IGES = "".join(f"{'1H,,1H;':72}{section}{1:7}\r\n" for section in "SGDPT")
PTX = "2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n1 2 3 1\n1 2 3 0.5\n0 0 0 0.5\n"
GLTF = """{"asset":{},"scenes":[{"nodes":[0]}],"nodes":[{"children":[1],"rotation":[0,0,1,0]},{"mesh":0,"name":"a"}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1,"mode":4,"material":0}]}],
"materials":[{"pbrMetallicRoughness":{"baseColorFactor":[1,0,0,1]}}],"buffers":[{},{"uri":"data:;base64,AAEC"}],
"bufferViews":[{"buffer":0,"byteLength":36,"byteStride":12},{"buffer":1,"byteLength":3,"byteOffset":0}],
"accessors":[{"bufferView":0,"type":"VEC3","componentType":5126,"count":3,
"sparse":{"count":1,"indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":0}}},
{"bufferView":1,"type":"SCALAR","componentType":5121,"count":3}]}"""
AMF = """<amf unit="inch"><object id="1"><color><r>1</r><g>0</g><b>0</b></color><mesh><vertices><vertex><coordinates>
<x>0</x><y>1</y><z>2</z></coordinates></vertex></vertices><volume materialid="1"><metadata type="name">a</metadata>
<triangle><v1>0</v1><v2>0</v2><v3>0</v3></triangle></volume></mesh></object>
<constellation id="2"><instance objectid="1"><rx>90</rx><deltay>1</deltay></instance></constellation></amf>"""
SLICER = """<config><object id="1"><metadata key="name" value="a"/><part id="1" subtype="negative_part"/>
<volume firstid="0" lastid="0"><metadata key="volume_type" value="ModelPart"/></volume></object></config>"""


def archive() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        package.writestr("3D/3dmodel.model", MODEL)
        package.writestr("Metadata/Slic3r_PE_model.config", SLICER)
    return file.getvalue()


def las(point_format: int, packed: bool) -> bytes:
    cloud = laspy.LasData(laspy.LasHeader(point_format=point_format))
    cloud.x, cloud.y, cloud.z = np.random.default_rng(1).random((3, 40))
    file = io.BytesIO()
    cloud.write(file, do_compress=packed)
    return file.getvalue()


def e57() -> bytes:
    """Without the checksums of its pages, which no changed byte would pass."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scan.e57"
        with pye57.E57(str(path), "w") as file:
            file.write_scan_raw({f"cartesian{axis}": np.arange(20.0) for axis in "XYZ"})
        pages = path.read_bytes()
    return b"".join(pages[start : start + 1020] for start in range(0, len(pages), 1024))


def glb() -> bytes:
    chunks = struct.pack("<I4s", len(GLTF), b"JSON") + GLTF.encode() + struct.pack("<I4s", 36, b"BIN") + TRIANGLE
    return struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks


def seeds() -> dict[str, list[bytes]]:
    packed = struct.pack("<IIB", 6, 36, 0) + b"\0" + bytes([0xE0, 26, 0])
    binary_face = TRIANGLE + struct.pack("<B3i", 3, 0, 1, 2)
    meshes: dict[str, list[str | bytes]] = {
        "stl": [f"solid a\n{FACET}endsolid", bytes(80) + struct.pack("<I", 1) + 2 * (bytes(12) + TRIANGLE + bytes(2))],
        "obj": ["v 0 0 0\nv 2 0 0\nv 1 1 \\\n0\nv 2 2 0\nv 0 2 0\nf 1/1/1 2//1 3 -2 -1 # a\n"],
        "off": [f"COFF\n4 3 0\n{POINTS}{FACES}"],
        "ply": [
            PLY.format("ascii", 4, "face", 3) + POINTS + FACES,
            PLY.format("binary_little_endian", 3, "tristrips", 1).encode() + binary_face,
        ],
        "pcd": [
            PCD.format("ascii") + POINTS,
            PCD.format("binary").encode() + TRIANGLE,
            PCD.format("binary_compressed").encode() + packed,
        ],
        "points": [
            f"4\n{POINTS}",
            'Scan\n"X [mm]";Y;Z;nx;ny;nz\n1,5;2;nan;0;0;1\n',
            "x,y,z\n1,0,0,0\n2,1,1,1\n3,1,2,1\n",
        ],
    }
    others: dict[str, list[str | bytes]] = {
        "any": [
            archive(),
            gzip.compress(POINTS.encode()),
            POINTS.encode("utf-16"),
            *(one[0] for one in meshes.values()),
        ],
        "3mf": [MODEL],
        "slicer": [SLICER],
        "amf": [AMF],
        "gltf": [glb()],
        "ptx": [2 * PTX],
        "e57": [e57()],
        "las": [las(0, False), las(3, True), las(7, True)],
        "patches": ['Title\npatch;x;y;z\n"a""b";1,5;2;3\nc;0;nan;1\n', "x,y,patch\n1,2,\n"],
        "constraints": [CONSTRAINTS, "hint cylinder a b\nanchor a = 1 2 3\n"],
        "dxf": ["\n".join(DXF.split())],
        "svg": [
            SVG,
            '<!DOCTYPE svg [<!ENTITY a "1"><!ENTITY b "&a;0">]><svg><circle r="&b;" style="transform:scale(2)"/></svg>',
        ],
        "iges": [IGES, IGES.replace("\r\n", "")],
    }
    return {
        name: [seed.encode() if isinstance(seed, str) else seed for seed in files]
        for name, files in (meshes | others).items()
    }
