"""A series as a table."""

import os
import tempfile
from collections.abc import Iterable
from typing import Any

from ._evaluator import Evaluator
from ._frame import Frame
from ._sources import Path, read


def series(frames: Path | Iterable[Frame], /, **keywords: Any) -> Any:
    """A pandas DataFrame with the CSV's columns, and a row for each frame of a file or iterable.

    `keywords` are those of `Evaluator`. With `csv` and `append=True`, the table is that whole file.
    """
    import pandas

    if isinstance(frames, str | os.PathLike):
        frames = read(frames)
    with tempfile.TemporaryDirectory() as folder:
        path = keywords.get("csv") or os.path.join(folder, "series.csv")
        if path == "-":
            raise ValueError("series reads its table from `csv`, which must be a file")
        count = 0
        with Evaluator(**{**keywords, "csv": path, "detail": False}) as evaluator:
            for frame in frames:
                if not isinstance(frame, Frame):
                    raise ValueError(f"{frame!r:.80} is no Frame; for files give read(paths)")
                evaluator(frame)
                count += 1
        if count == 0:
            raise ValueError("there are no frames; those of one `read` can be used once")
        with open(path) as file:
            table = pandas.read_csv(file, float_precision="round_trip")
    is_whole = keywords.get("append") in (True, "yes")
    return table if is_whole else table.tail(count).reset_index(drop=True)
