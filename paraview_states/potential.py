"""Builds potential.pvsm: particles as spheres coloured by potential."""

from typing import Any

import scene


def make_view(prefix: str) -> Any:
    view = scene.render_view()
    colours = scene.colour_map("relative potential", "Viridis (matplotlib)", 1)
    display = scene.show_spheres(prefix, view, "relative potential", colours)
    bar = scene.legend(display, view, "potential, lowest to highest")
    bar.UseCustomLabels, bar.CustomLabels = 1, [0.25, 0.5, 0.75]
    return view


if __name__ == "__main__":
    scene.save_view("potential", make_view)
