"""The CSV and VTK series. One that this process has written is carried on, as in a loop."""

from ._header import Series
from ._library import Handle, c

written: set[int] = set()  # the mark of each series, as this process left it


class Recorder(Handle):
    def __init__(self, options: Handle) -> None:
        super().__init__("recorder", options, None)
        self._marks = self._read_marks()
        for series, mark in self._marks.items():
            if mark in written:
                c.condnet_recorder_adopt(self, series)

    def _read_marks(self) -> dict[Series, int]:
        return {series: c.condnet_recorder_mark(self, series) for series in Series}

    def remember(self) -> None:
        """Call it after each write that succeeds."""
        written.difference_update(self._marks.values())
        self._marks = self._read_marks()
        written.update(filter(None, self._marks.values()))
