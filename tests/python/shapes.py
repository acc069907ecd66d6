"""Inputs whose answers are known."""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import trimesh

COMMAND = Path(sys.executable).with_name("trueup")


def ring(bore=4.0, sections=48):
    """20 across and 5 high, about the z axis."""
    return trimesh.creation.annulus(r_min=bore, r_max=10, height=5, sections=sections)


def ring_cloud(count=20_000):
    points, _ = trimesh.sample.sample_surface(ring(sections=720), count, seed=1)
    return points + np.random.default_rng(1).normal(0, 0.005, points.shape)


def write_rings(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    for i in range(count):
        ring(2 + i / 8).export(folder / f"ring{i:02}.stl")


def ring_scan(step=0.06):
    """The same ring in even, noisy triangles: about 300,000 at this step, and four times as many at half of it."""
    corners = np.array([[4, -2.5], [10, -2.5], [10, 2.5], [4, 2.5], [4, -2.5]])
    sides = [
        np.linspace(a, b, round(np.linalg.norm(b - a) / 2 / step) * 2, endpoint=False) for a, b in pairwise(corners)
    ]
    profile = np.vstack([*sides, corners[:1]])
    mesh = trimesh.creation.revolve(profile, sections=round(25 / step))
    mesh.vertices += np.random.default_rng(1).normal(0, 0.002, mesh.vertices.shape)
    return mesh
