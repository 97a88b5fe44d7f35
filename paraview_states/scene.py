"""What the scripts that build the states share."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from paraview import simple

HERE = Path(__file__).resolve().parent
INK = [0.1, 0.1, 0.1]
IDLE = [0.82, 0.82, 0.82]

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = [0.0, 0.447, 0.698]
VERMILION = [0.835, 0.369, 0.0]
GREEN = [0.0, 0.620, 0.451]
PURPLE = [0.8, 0.475, 0.655]
ORANGE = [0.902, 0.624, 0.0]
SKY = [0.337, 0.706, 0.914]

# Stored, these would hold on to the sample that a state was built from.
OF_THE_DATA = ("StartTime", "EndTime", "TimeRange", "TimestepValues", "BlockSelectors")

# A sphere lit from the upper left. ParaView's own preset is too dark to read colours from.
SPHERE = """
//VTK::Color::Impl
float rim = dot(offsetVCVSOutput.xy, offsetVCVSOutput.xy);
if (rim > 1.0) { discard; }
vec3 outward = vec3(offsetVCVSOutput.xy, sqrt(1.0 - rim));
float lit = max(dot(outward, normalize(vec3(-0.35, 0.45, 0.82))), 0.0);
vec3 shine = vec3(0.22 * pow(lit, 24.0));
ambientColor = ambientColor * (0.5 + 0.55 * lit);
diffuseColor = diffuseColor * (0.5 + 0.55 * lit) + shine;
"""


def reader(prefix: str, series: str) -> Any:
    """The reader of PREFIX_particles.pvd or one of its kin, named after the series."""
    return simple.FindSource(series) or simple.PVDReader(
        registrationName=series, FileName=f"{prefix}_{series}.pvd"
    )


def python_filter(label: str, source: Any, module: str, output: str, *arguments: Any) -> Any:
    """A filter that runs `execute` of filters/MODULE.py. The state holds the whole text."""
    if simple.FindSource(label):
        return simple.FindSource(label)
    texts = [(HERE / "filters" / f"{name}.py").read_text() for name in ("points", module)]
    script = re.sub(r"^from points import .*\n", "", "\n".join(texts), flags=re.M)
    ports = "self.GetInputDataObject(0, 0), self.GetOutputDataObject(0)"
    script += f"\nexecute(self, {ports}, *{arguments!r})\n"
    return simple.ProgrammableFilter(
        registrationName=label, Input=source, OutputDataSetType=output, Script=script
    )


def render_view() -> Any:
    """A white view that holds a sphere of unit diameter, with z up."""
    view = simple.CreateView("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesLabelColor = INK
    view.CameraParallelProjection = 1
    view.CameraPosition = [1.3, -2.6, 1.25]
    view.CameraFocalPoint = view.CenterOfRotation = [0, 0, 0]
    view.CameraViewUp = [0, 0, 1]
    view.CameraParallelScale = 0.68
    view.KeyLightWarmth = view.FillLightWarmth = 0.5
    view.KeyLightIntensity = 0.9
    return view


def colour_map(array: str, scale: list[list[float]], top: float) -> Any:
    """The colours of `scale`, evenly from 0 to `top` for any data, and grey for NaN."""
    colours = simple.GetColorTransferFunction(array)
    colours.AutomaticRescaleRangeMode = "Never"
    step = top / (len(scale) - 1)
    colours.ColorSpace = "Lab"
    colours.RGBPoints = [x for index, colour in enumerate(scale) for x in (index * step, *colour)]
    colours.ScalarRangeInitialized = 1
    colours.NanColor = IDLE
    return colours


def categories(array: str, rows: list[tuple[int, str, list[float]]]) -> Any:
    """A name and a colour for each value."""
    colours = simple.GetColorTransferFunction(array)
    colours.InterpretValuesAsCategories = colours.AnnotationsInitialized = 1
    colours.Annotations = [text for value, name, _ in rows for text in (str(value), name)]
    colours.IndexedColors = [part for *_, colour in rows for part in colour]
    return colours


def legend(display: Any, view: Any, title: str) -> Any:
    """A colour bar under the picture."""
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(display.LookupTable, view)
    bar.Title, bar.ComponentTitle = title, ""
    bar.TitleColor = bar.LabelColor = INK
    bar.TitleFontSize, bar.LabelFontSize = 22, 19
    bar.AutoOrient, bar.Orientation = 0, "Horizontal"
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.25, 0.035], 0.68
    bar.ScalarBarThickness = 18
    bar.AddRangeLabels = 0  # they would need a number format
    return bar


def category_legend(display: Any, view: Any) -> None:
    legend(display, view, "").TextPosition = "Ticks left/bottom, annotations right/top"


def show_tubes(prefix: str, view: Any, array: str, colours: Any) -> Any:
    """Branches as tubes: all equally thin if coloured by `kind`, and else sized by current."""
    contacts = reader(prefix, "contacts")
    lines = python_filter("lines", contacts, "tubes", "vtkPolyData", array != "kind")
    tubes = simple.Tube(registrationName="tubes", Input=lines)
    tubes.Scalars, tubes.VaryRadius = ["POINTS", "drawn radius"], "By Absolute Scalar"
    tubes.NumberofSides = 8
    display = simple.Show(tubes, view)
    display.ColorArrayName, display.LookupTable = ["CELLS", array], colours
    display.Ambient, display.Diffuse = 0.25, 0.8
    return display


def show_particles(prefix: str, view: Any, array: str, colours: Any) -> Any:
    """Spheres as shaded sprites, which stay quick by the million, and other shapes as surfaces."""
    spheres = python_filter("spheres", reader(prefix, "particles"), "spheres", "vtkPolyData")
    surfaces = simple.Show(python_filter("shapes", spheres, "shapes", "vtkPolyData"), view)
    surfaces.Representation = "Surface"
    surfaces.ColorArrayName, surfaces.LookupTable = ["POINTS", array], colours
    surfaces.Ambient, surfaces.Diffuse = 0.3, 0.75
    surfaces.Specular, surfaces.SpecularPower = 0.2, 24
    return show_spheres(spheres, view, array, colours)


def show_spheres(spheres: Any, view: Any, array: str, colours: Any) -> Any:
    display = simple.Show(spheres, view)
    display.Representation = "Point Gaussian"
    display.ShaderPreset, display.CustomShader, display.CustomTriangleScale = "Custom", SPHERE, 1
    display.GaussianRadius = 1
    display.ScaleByArray, display.UseScaleFunction = 1, 0
    display.SetScaleArray = ["POINTS", "drawn radius"]
    display.ColorArrayName, display.LookupTable = ["POINTS", array], colours
    return display


def place_in_row(layout: Any, cell: int, views: list[Any]) -> None:
    for left, view in zip(range(len(views), 0, -1), views, strict=True):
        if left == 1:
            layout.AssignView(cell, view)
        else:
            first = layout.SplitHorizontal(cell, 1 / left)
            layout.AssignView(first, view)
            cell = first + 1


def make_portable(path: Path, prefix: str) -> None:
    """Names the files net_*.pvd, and drops what ParaView works out again on loading."""
    tree = ElementTree.parse(path)
    for proxy in tree.iter("Proxy"):
        for setting in proxy.findall("Property"):
            # Number formats are printf's up to ParaView 6.0, and std::format's after it.
            if setting.get("name") in OF_THE_DATA or setting.get("name", "").endswith(
                "LabelFormat"
            ):
                proxy.remove(setting)
    for setting in tree.iter("Property"):
        for domain in setting.findall("Domain"):
            if domain.find("Proxy") is None:
                setting.remove(domain)
        for element in setting.iter("Element"):
            if setting.get("name") in ("FileName", "FileNameInfo"):
                element.set("value", element.get("value", "").replace(prefix, "net", 1))
    ElementTree.indent(tree, space="")
    tree.write(path, encoding="unicode")


def save(name: str, size: tuple[int, int], build: Callable[[str, Any], None]) -> None:
    """Runs `build(prefix, layout)` on the output that the command line names, and saves it."""
    if len(sys.argv) not in (2, 3):
        sys.exit(f"Usage: pvbatch {name}.py PREFIX [STATE.pvsm], with PREFIX any 3D output")
    prefix, path = sys.argv[1], Path(sys.argv[2] if sys.argv[2:] else HERE / f"{name}.pvsm")
    simple._DisableFirstRenderCameraReset()
    layout = simple.CreateLayout(name)
    build(prefix, layout)
    layout.SetSize(*size)
    simple.GetAnimationScene().PlayMode = "Snap To TimeSteps"
    simple.SaveState(str(path))
    make_portable(path, prefix)


def save_view(name: str, make_view: Callable[[str], Any]) -> None:
    """As save, for a state of one view."""
    save(name, (1000, 1000), lambda prefix, layout: layout.AssignView(0, make_view(prefix)))
