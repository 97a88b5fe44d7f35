"""Parsed keywords, and those among them that the caller of the library acts on."""

from functools import lru_cache

from ._header import Reference
from ._keywords import Phrase, parse_phrases
from ._library import Handle, c, call, decode, encode

LAMMPS_KEYWORDS = (b"peratom", b"local")


class Options:
    """Never changed once made, so evaluators may share them."""

    def __init__(self, line: str, phrases: tuple[Phrase, ...]) -> None:
        for keyword, *_ in phrases:
            if keyword in LAMMPS_KEYWORDS:
                raise ValueError(f"{decode(keyword)} has a meaning only in LAMMPS")
        self.handle = handle = Handle("options")
        call(c.condnet_options_set, handle, encode(line))
        parse_phrases(c.condnet_options_parse, handle, phrases)
        self.records = any(c.condnet_options_value(handle, path) for path in (b"csv", b"vtk"))
        names = {which: decode(c.condnet_options_reference(handle, which)) for which in Reference}
        self.references = {which: name for which, name in names.items() if name}


options_of = lru_cache(maxsize=16)(Options)
