"""Runs in pvbatch: loads states as File > Load State does, and says what arrived.

Usage: pvbatch paraview_probe.py STATE.pvsm PREFIX [STATE.pvsm PREFIX]...
For the Nth pair it writes N.json and N.png, at the last step.
"""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

from paraview import simple

SERIES = ("particles", "contacts", "tensors")


def probe(number, state, prefix):
    """A function, since ParaView's Python filters overwrite global names such as `number`."""
    simple.ResetSession()
    simple._DisableFirstRenderCameraReset()
    files = [
        {"name": name, "id": item.get("id"), "FileName": f"{prefix}_{name}.pvd"}
        for item in ElementTree.parse(state).iterfind(".//*[@name='sources']/Item")
        if (name := item.get("name")) in SERIES
    ]
    simple.LoadState(state, filenames=files)
    simple.GetAnimationScene().GoToLast()
    layout = simple.GetLayoutByName(Path(state).stem)
    simple.SaveScreenshot(f"{number}.png", layout)
    facts = {"time": simple.GetTimeKeeper().Time}
    for (name, _), source in simple.GetSources().items():
        data = source.GetDataInformation()
        facts[name] = [data.GetNumberOfPoints(), data.GetNumberOfCells(), data.GetNumberOfRows()]
    Path(f"{number}.json").write_text(json.dumps(facts))


for case, pair in enumerate(zip(sys.argv[1::2], sys.argv[2::2], strict=True)):
    probe(case, *pair)
