"""Builds heat.pvsm: the particles of fix condnet/heat, coloured by temperature."""

from typing import Any

import scene

# From dark violet through red to pale yellow, so that lightness rises with the temperature.
SCALE = [[0.106, 0.047, 0.255], [0.647, 0.173, 0.376], [0.976, 0.557, 0.035], [0.988, 1.0, 0.643]]


def make_view(prefix: str) -> Any:
    view = scene.render_view()
    colours = scene.colour_map("temperature", SCALE, 1)
    colours.AutomaticRescaleRangeMode = "Clamp and update every timestep"
    spheres = scene.python_filter(
        "spheres", scene.reader(prefix, "heat"), "temperatures", "vtkPolyData"
    )
    scene.legend(scene.show_spheres(spheres, view, "temperature", colours), view, "temperature")
    return view


if __name__ == "__main__":
    scene.save_view("heat", make_view)
