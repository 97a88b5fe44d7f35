"""A text file gives one result in any encoding, and damage to its encoding is named."""

import itertools

import particle_files as files
from particle_files import PERIODIC, analyze, assert_same, lines, refusal, write

# Longer than a block of the converter, so that blocks end within characters.
NOTE = "\U0001f50b" * 101 + "x"
TABLE = "x [µm],y [µm],z [µm],r [µm],T [°C]\n" + lines("{x},{y},{z},{r},20")
NOTED = "x,y,z,r,note\n" + lines("{x},{y},{z},{r}," + NOTE)
UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def test_every_encoding_and_line_end_reads_alike():
    contents = [TABLE.encode("cp1252"), TABLE.encode("cp850")]
    for text, encoding, mark, end in itertools.product(
        (TABLE, NOTED), UNICODE, ("", "\ufeff"), ("\n", "\r\n", "\r")
    ):
        contents.append((mark + text.replace("\n", end)).encode(encoding))
    names = [write("t" + "x" * n, content) for n, content in enumerate(contents)]
    (clean,) = analyze(write("clean", files.dump()))
    rows = analyze(*names, *PERIODIC)
    assert len(rows) == len(names)
    for row in rows:
        assert_same(row, clean)


def test_half_a_surrogate_pair_is_refused_at_its_line():
    rows = TABLE.splitlines(keepends=True)
    rows[70] = "\udc00" + rows[70]
    message = refusal(write("bad", "".join(rows).encode("utf-16", "surrogatepass")), *PERIODIC)
    assert "line 71: the file starts as UTF-16LE text, but this line is not" in message


def test_a_stray_byte_does_not_open_a_periodic_axis():
    for flags in ("pp pp pp\0", "pp\0 pp pp", "pp pp pp\xff"):
        damaged = ("\n" * 64 + files.dump()).replace("pp pp pp", flags).encode("latin-1")
        assert "expected three boundary flags" in refusal(write("bad", damaged))
