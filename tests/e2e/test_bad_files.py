"""Bad files: a message with the place and the cause, and the frames before it kept."""

import gzip
import lzma
import resource
import subprocess

import particle_files as files
import pytest
import support
from particle_files import BALLS, dump, lines, refusal, table, write


def with_line(text, number, line):
    parts = text.split("\n")
    parts[number - 1] = line
    return "\n".join(parts)


POSITIVE = [(x, y, z / 10, r) for x, y, z, r in BALLS]
CASES = {
    "nan": (with_line(dump(), 12, "3 1 nan 1 1 0.5"), "line 12: x is nan"),
    "infinite": (with_line(table(), 4, "3,1,1e999,1,0.5"), "line 4: y is inf"),
    "negative radius": (with_line(dump(), 13, "4 1 1 1 1 -0.5"), "line 13: radius is -0.5"),
    "duplicate id": (with_line(dump(step=7), 13, "1 1 1 1 1 0.5"), "frame 0 (step 7, from line 1)"),
    "word": (with_line(dump(), 20, "11 1 1 one 1 0.5"), "line 20: y (column 4) is 'one'"),
    "extra field": (with_line(dump(), 20, "11 1 1 1 1 0.5 9"), "line 20: the row has 7 fields"),
    "count too high": (
        with_line(dump(), 4, "126") + dump(),
        "line 135: the frame at line 1 states 126",
    ),
    "count too low": (with_line(dump(), 4, "124"), "line 134: the frame at line 1 states 124"),
    "count not held": (with_line(dump(), 4, "2000000000"), "cut short after 125"),
    "count past the limit": (with_line(dump(), 4, "9" * 15), "line 4: the count"),
    "negative count": (with_line(dump(), 4, "-1"), "line 4: expected the number of rows"),
    "flat box": (with_line(dump(), 7, "2 2"), "the box at line 5 has no volume"),
    "inverted box": (dump().replace("0 5\n", "5 0\n", 2), "the box at line 5 has no volume"),
    "box of nan": (with_line(dump(), 6, "0 nan"), "the box at line 5 has no volume"),
    "old dump": (dump(names=""), "--columns"),
    "no positions": (dump(names="id type vx vy vz radius"), "(the names are: id, type, vx,"),
    "mixed scaling": (
        dump(flags="xy xz yz", names="id type xs y z radius").replace("0 5\n", "0 5 1\n"),
        "all scaled or all not",
    ),
    "data count": (files.data().replace("125 atoms", "120 atoms"), "states 120 rows, but has more"),
    "data style": (files.data("", "{i} 1 1 -0.5 {x} {y} {z}"), "names no style"),
    "ellipsoids": (files.data(" # ellipsoid"), "--contacts"),
    "ids first": (lines("{i} {x} {y} {z}", POSITIVE), "the first looks like ids"),
    "types first": (lines("1.5 {x} {y} {z}"), "fill their space many times"),
    "three columns": (lines("{x} {y} {z}"), "line 1: the 3 columns have no names"),
    "unknown names": ("a,b,c,e\n" + lines("{x},{y},{z},{r}"), "(the names are: a, b, c, e)"),
    "unnamed size": ("x,y,z,size\n" + lines("{x},{y},{z},{r}"), "--columns radius=NAME"),
    "two of a name": ("x,y,z,r,R\n" + lines("{x},{y},{z},{r},1"), "columns 4 and 5 could both"),
    "commas twice": (table().replace(".", ","), "line 2: the row has 9 fields"),
    "thousands": (with_line(table().replace(",", ";"), 3, "2;1,234;1;1;1"), "thousands separators"),
    "first row bad": (with_line(table(), 2, "1,n/a,n/a,n/a,n/a"), "line 2: x (column 2) is 'n/a'"),
    "first bare row bad": ("- - - 1\n" + lines("{x} {y} {z} {r}"), "line 1: x (column 1) is '-'"),
    "cell error": ("x,y,z,r\n1,1,1,1\n#N/A,1,1,1\n", "line 3: x (column 1) is '#N/A'"),
    "empty cell": ("x\ty\tz\tr\tv\n1\t1\t1\t1\t1\n1\t\t1\t1\t1\n", "line 3: y (column 2) is empty"),
    "row above header": ("1,1,1,1,1\n" + table(), "line 1: this row stands above the header"),
    "unknown unit": ("x[m],y[m],z[m],r[px]\n1,1,1,1\n", "x is in 'm' and radius in 'px'"),
    "many columns": (dump(names="x y" + " v" * 2000), "limit of 1024"),
    "properties": ("1\nProperties=pos:R\n0 0 0\n", "line 2: Properties must be"),
    "lattice": ('1\nLattice="1 2 3"\nC 0 0 0\n', "line 2: Lattice must be 9 numbers"),
    "cut xyzd": (files.xyzd()[:-5], "not a multiple of 32"),
    "empty": ("", "the file is empty"),
    "prose": ("Dear reader,\nno numbers here.\n", "no known format"),
    "spreadsheet": (b"PK\3\4" + bytes(99), "save it as CSV"),
    "binary": (bytes(range(256)), "not text"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_message_names_the_place_and_the_cause(case):
    content, cause = CASES[case]
    message = refusal(write("bad", content))
    assert message.startswith("condnet: error: bad: ")
    assert cause in message


def steps(run):
    return [row["step"] for row in support.parse_csv(run.stdout)]


def test_a_cut_off_last_frame_keeps_the_frames_before_it():
    """Cuts at every byte of a frame; each file is a whole frame and the start of a second."""
    whole, second = dump(BALLS[:2], step=1), dump(BALLS[:2], step=2)
    last_value = second.rindex(" ") + 1
    names = [write(f"cut.{n}", whole + second[:n]) for n in range(1, last_value + 1)]
    names += [write("cut.998", whole + second[:-20] + "\0" * 99), write("cut.999", "")]
    run = support.condnet("analyze", *names, "--csv", "-", "--dim", 3)
    assert steps(run) == [1] * (len(names) - 1)
    assert run.stderr.count("cut off and left out") == len(names)


@pytest.mark.parametrize(
    "frame",
    [files.mercury(), "125\nProperties=pos:R:3:radius:R:1\n" + lines("{x} {y} {z} {r}")],
    ids=["mercury", "xyz"],
)
def test_other_formats_keep_their_whole_frames(frame):
    run = support.condnet("analyze", "-", "--csv", "-", stdin=frame * 2 + frame[:500])
    assert steps(run) == [0, 1]
    assert "cut off and left out; the 2 before it are kept" in run.stderr


def test_a_bad_frame_ends_the_run_after_the_rows_before_it():
    text = dump(step=1) + with_line(dump(step=2), 12, "3 1 nan 1 1 0.5") + dump(step=3)
    run = support.condnet("analyze", write("d", text), "--csv", "-", status=1)
    assert steps(run) == [1]
    assert "d: line 146: x is nan" in run.stderr


def zstd(content):
    program = support.need_program("zstd")
    return subprocess.run([program], input=content, capture_output=True, check=True).stdout


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, zstd])
def test_a_damaged_stream_is_an_error(compress):
    support.need_backend("libarchive")
    packed = compress("".join(dump(files.packing(seed=s), step=s) for s in range(30)).encode())
    wrong_sum = packed[:-6] + bytes(byte ^ 1 for byte in packed[-6:-2]) + packed[-2:]
    for damaged in (packed[: len(packed) // 2], packed[:-2], packed[:8], wrong_sum):
        assert "truncated or corrupt" in refusal(write("d", damaged), "--frames", "::99")


def cap_memory():
    if not support.SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def test_a_line_without_end_is_refused():
    endless = dump(BALLS[:1])[:-1].encode() + b"7" * (17 << 20)
    message = refusal("-", stdin=endless, preexec_fn=cap_memory)
    assert "standard input: line 10: the line is longer than the limit of 16 MiB" in message


def test_a_decompression_bomb_is_refused():
    support.need_backend("libarchive")
    blanks = gzip.compress((b" " * 1023 + b"\n") * 4096)
    write("bomb", gzip.compress(b"x,y\n") + blanks * 2500)
    assert "limit on decompressed size" in refusal("bomb", preexec_fn=cap_memory)
