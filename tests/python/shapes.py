"""Inputs whose answers are known."""

import sys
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
