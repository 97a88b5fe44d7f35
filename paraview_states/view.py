"""Loads a state on a user's output and saves it as a picture or a state, for `condnet view`.

The request comes in CONDNET_VIEW_* variables, so that no file name is ever read as code.
ParaView's Python filters share this namespace: they replace min, max and abs, and delete `request`.
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from paraview import servermanager, simple

LEGEND_HEIGHT = 0.15  # of a view
FEW_STEPS = 30


class RequestError(Exception):
    """The output cannot be shown as asked."""


def asked(name: str) -> str:
    return os.environ.get(f"CONDNET_VIEW_{name}", "")


def has_grid(prefix: str, time: str) -> bool:
    index = Path(f"{prefix}_grid.pvd")
    entries = ElementTree.parse(index).findall(".//DataSet") if index.is_file() else []
    return any(entry.get("timestep") == time for entry in entries)


def choose_time(prefix: str, step: str, state: str) -> tuple[float, bool]:
    """ParaView's time for the step (the last, if none is given), and whether the data are 2D."""
    of_grid, of_heat = state == "grid", state == "heat"
    index = Path(f"{prefix}_heat.pvd" if of_heat else f"{prefix}_tensors.pvd")
    try:
        entries = list(ElementTree.parse(index).iter("DataSet"))
    except ElementTree.ParseError as error:
        raise RequestError(f"{index}: {error}") from error
    if not entries:
        raise RequestError(f"{index} has no frame yet")
    steps = [entry.get("step") for entry in entries]
    chosen = [entry for entry in entries if step in ("", entry.get("step"))]
    if not chosen:
        raise RequestError(f"no step {step}: {index} has {len(steps)}, {steps[0]} to {steps[-1]}")
    time = chosen[-1].get("timestep", "")
    if of_grid and not has_grid(prefix, time):
        raise RequestError(
            f"step {chosen[-1].get('step')} was not solved on a grid, so {prefix}_grid.pvd does "
            "not have it: `law continuum KS KF` with `resolution N` asks for one"
        )
    for series in (state,) if of_grid or of_heat else ("particles", "contacts", "tensors"):
        for entry in ElementTree.parse(f"{prefix}_{series}.pvd").iter("DataSet"):
            piece = index.parent / entry.get("file", "")
            if entry.get("timestep") == time and not piece.is_file():
                raise RequestError(f"{piece} is missing")
    probe = simple.OpenDataFile(str(index.parent / chosen[-1].get("file", "")))
    probe.UpdatePipeline()
    depth = probe.GetDataInformation().GetBounds()[4:]
    flat = depth == (0, 0) if of_heat else probe.PointData["dim"].GetRange()[0] == 2
    simple.Delete(probe)
    return float(time), flat


def load_state(state: str, prefix: str) -> None:
    tree = ElementTree.parse(state)
    for element in tree.iterfind(".//Property[@name='FileName']/Element"):
        element.set("value", prefix + element.get("value", "").removeprefix("net"))
    with tempfile.TemporaryDirectory() as folder:
        tree.write(f"{folder}/state.pvsm", encoding="utf-8")
        servermanager.LoadState(f"{folder}/state.pvsm")


def look_down(view: Any) -> None:
    """For 2D data: x to the right and y up. The legend takes the room of the axes' marker."""
    view.CameraPosition, view.CameraViewUp = [0, 0, 3], [0, 1, 0]
    view.InteractionMode, view.OrientationAxesVisibility = "2D", 0
    for shown in view.Representations:
        if "ScalarBarLength" in shown.ListProperties():
            shown.Position = [(1 - shown.ScalarBarLength) / 2, shown.Position[1]]


def fit_camera(view: Any) -> None:
    """Fills the view above its legend with the particles, contacts or grid that it shows."""
    sources = [getattr(shown, "Input", None) for shown in view.Representations]
    for name in ("shapes", "spheres", "tubes", "image"):
        source = simple.FindSource(name)
        if source is None or source not in sources:
            continue
        if source.GetDataInformation().GetNumberOfPoints() == 0:
            continue
        bounds = np.reshape(source.GetDataInformation().GetBounds(), (3, 2))
        back = np.subtract(view.CameraPosition[:], view.CameraFocalPoint[:])
        right = np.cross(view.CameraViewUp[:], back)
        right, up = (x / np.linalg.norm(x) for x in (right, np.cross(back, right)))
        pad = 0 if name in ("shapes", "image") else source.PointData["drawn radius"].GetRange()[1]
        width, height = np.abs([right, up]) @ np.ptp(bounds, axis=1) + 2 * pad
        aspect = view.ViewSize[0] / view.ViewSize[1]
        scale = 0.52 * np.maximum(width / aspect, height / (1 - LEGEND_HEIGHT))
        focus = bounds.mean(axis=1) - LEGEND_HEIGHT * scale * up
        view.CameraFocalPoint, view.CameraPosition = list(focus), list(focus + back)
        view.CenterOfRotation, view.CameraParallelScale = list(bounds.mean(axis=1)), scale
        return


def tidy_chart(chart: Any, times: np.ndarray) -> None:
    chart.GetRenderWindow().SetMultiSamples(0)  # in software it leaves specks under the labels
    if len(times) == 1:
        chart.BottomAxisUseCustomRange = 1
        chart.BottomAxisRangeMinimum, chart.BottomAxisRangeMaximum = times[0] - 1, times[0] + 1
    for shown in chart.Representations if len(times) <= FEW_STEPS else []:
        shown.SeriesMarkerStyle = [x for name in shown.SeriesVisibility for x in (name, "4")]
        shown.SeriesMarkerSize = [x for name in shown.SeriesVisibility for x in (name, "7")]


def resize(layout: Any, width: int, height: int) -> None:
    """Text grows and shrinks with the picture."""
    extent = [0, 0, 0, 0]
    layout.SMProxy.GetLayoutExtent(extent)
    factor = np.minimum(width / (extent[1] + 1), height / (extent[3] + 1))
    for view in simple.GetViewsInLayout(layout):
        for proxy in (view, *view.Representations):
            for name in proxy.ListProperties():
                if name.endswith(("FontSize", "ScalarBarThickness")):
                    setattr(proxy, name, int(np.ceil(factor * getattr(proxy, name))))
    layout.SetSize(width, height)


def show() -> Any:
    """Returns the layout."""
    prefix = asked("PREFIX")
    time, flat = choose_time(prefix, asked("STEP"), Path(asked("STATE")).stem)
    simple._DisableFirstRenderCameraReset()
    load_state(asked("STATE"), prefix)
    layout = simple.GetLayoutByName(Path(asked("STATE")).stem)
    views = simple.GetViewsInLayout(layout)
    if asked("WIDTH"):
        resize(layout, int(asked("WIDTH")), int(asked("HEIGHT")))

    animation = simple.GetAnimationScene()
    times = np.ravel(animation.TimeKeeper.TimestepValues)
    animation.StartTime, animation.EndTime = times[0], times[-1]
    for view in views:
        if view.GetXMLName() == "RenderView" and flat:
            look_down(view)
    animation.AnimationTime = animation.TimeKeeper.Time = time
    for view in views:
        view.Update()
        if view.GetXMLName() == "RenderView":
            fit_camera(view)
        else:
            tidy_chart(view, times)
    return layout


def main() -> None:
    try:
        layout = show()
    except (RequestError, OSError) as error:
        print(f"condnet view: {error}", file=sys.stderr)
        return
    if asked("OUTPUT").endswith(".png"):
        simple.SaveScreenshot(asked("OUTPUT"), layout, SeparatorWidth=0, SeparatorColor=[1, 1, 1])
    else:
        simple.SaveState(asked("OUTPUT"))


if __name__ == "__main__":
    main()
