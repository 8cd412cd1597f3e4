"""The colours of a scene, as red, green, blue and opacity from 0 to 1. The HTML page mixes them alike."""

from __future__ import annotations

from typing import Any

import numpy as np

from exacthcb.teaching.scenes.geometry import Geometry

FLOW, ARROW = "#0047c2", "#0b1f4b"
BIRTH, DEATH = "#00875f", "#8e1b8e"
RAMP = np.array([[224, 224, 224], [253, 231, 146], [253, 174, 72], [247, 116, 52], [226, 52, 52]]) / 255
ABSENT = np.array([1.0, 0.98, 0.92])
LIGHT = np.array([-0.3, 0.4, 0.87])


def ramp(strengths: Any) -> Any:
    """From grey through yellow to red, by the square root, so that a weak flow can still be seen."""
    stops = np.linspace(0, 1, len(RAMP))
    return np.column_stack([np.interp(np.sqrt(strengths), stops, channel) for channel in RAMP.T])


def line_style(strengths: Any) -> tuple[Any, Any]:
    """Widths in points, and opacities."""
    return 0.3 + 3 * strengths, (0.15 + 1.6 * np.sqrt(strengths)).clip(max=1)


def patch_colours(strengths: Any) -> Any:
    return np.column_stack([ramp(strengths), 0.05 + 0.6 * strengths])


def greys(geometry: Geometry) -> Any:
    """Of the skin: by its values in an image, and else by their order, since a few may be huge."""
    values = (geometry.values(2) if geometry.is_image else 1.0 * geometry.levels(2))[geometry.skin]
    low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    darkest = 0.48 if geometry.is_image else 0.7
    return darkest + (0.87 - darkest) * (values / 2 - low / 2) / (high / 2 - low / 2 or 1)


def skin_colours(geometry: Geometry, level: int, camera: Any, shades: Any) -> Any:
    """In the plane, a cell shows its value. In space it is lit, and a faded one can be seen through."""
    is_absent = geometry.levels(2)[geometry.skin] > level
    colours = np.ones((len(is_absent), 4))
    colours[:, :3] = ramp(np.zeros(len(colours)) if shades is None else shades)
    if geometry.kind == "plane":
        grey = greys(geometry)[:, None]
        if shades is None:
            colours[:, :3] = grey
        colours[is_absent, :3] = ABSENT * (0.85 + 0.17 * grey[is_absent])
        return colours
    normals = geometry.normals @ camera.T
    light = abs(normals @ LIGHT) / np.linalg.norm(normals, axis=1).clip(min=1e-300)
    colours[:, :3] *= (0.6 + 0.4 * light.clip(max=1))[:, None]
    colours[:, 3] = np.where(is_absent, 0.2, 1) * (0.3 if geometry.kind == "solid" else 1)
    return colours
