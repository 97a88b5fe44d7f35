"""Builds backbone.pvsm: the backbone against dead ends and floating clusters."""

from typing import Any

import scene
from paraview import simple

# The values of `role`, from filters/spheres.py.
ROLES = [
    (3, "backbone", scene.VERMILION),
    (2, "dead end", [0.98, 0.82, 0.35]),
    (1, "floating", scene.SKY),
    (0, "outside", scene.IDLE),
]


def make_view(prefix: str) -> Any:
    view = scene.render_view()
    colours = simple.GetColorTransferFunction("role")
    colours.InterpretValuesAsCategories = colours.AnnotationsInitialized = 1
    colours.Annotations = [text for value, name, _ in ROLES for text in (str(value), name)]
    colours.IndexedColors = [part for *_, colour in ROLES for part in colour]
    bar = scene.legend(scene.show_spheres(prefix, view, "role", colours), view, "")
    bar.TextPosition = "Ticks left/bottom, annotations right/top"
    return view


if __name__ == "__main__":
    scene.save_view("backbone", make_view)
