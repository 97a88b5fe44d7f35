"""VTK text gives one result however it was saved, and no value of it is passed over."""

import particle_files as files
import pytest
import support
from particle_files import BALLS, PERIODIC, analyze, assert_same, lines, refusal, write

COUNT = len(BALLS)
PAIRS = files.touching()
POINTS, RADII = lines("{x} {y} {z}"), lines("{r}")
LEGACY = (
    f"# vtk DataFile Version 3.0\nbed\nASCII\nDATASET POLYDATA\nPOINTS {COUNT} double\n{POINTS}"
    f"POINT_DATA {COUNT}\nSCALARS radius double 1\nLOOKUP_TABLE default\n{RADII}"
)


@pytest.fixture(autouse=True)
def reader():
    support.need_backend("vtk")


def array(name, values, kind="Float64", width=1):
    return (
        f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{width}" format="ascii">\n'
        f"{values}</DataArray>\n"
    )


def xml(points=POINTS, radii=RADII, more="", count=COUNT, counts="", cells=""):
    return (
        '<?xml version="1.0"?>\n<VTKFile type="PolyData"><PolyData>\n'
        f'<Piece NumberOfPoints="{count}" {counts}>\n'
        f"<PointData>{array('radius', radii)}{more}</PointData>\n"
        f"<Points>{array('Points', points, width=3)}</Points>\n{cells}"
        "</Piece></PolyData></VTKFile>\n"
    )


def drawn(first_offset=2, spare=""):
    ends = "".join(f"{i - 1} {j - 1}\n" for i, j in PAIRS)
    offsets = "".join(f"{k}\n" for k in range(first_offset, 2 * len(PAIRS) + 1, 2))
    values = array("conductance", "1\n" * len(PAIRS) + spare)
    cells = array("connectivity", ends, "Int32") + array("offsets", offsets, "Int32")
    return xml(
        counts=f'NumberOfLines="{len(PAIRS)}"',
        cells=f"<CellData>{values}</CellData><Lines>{cells}</Lines>",
    )


def test_text_that_was_saved_again():
    saved = {
        "xml": xml(),
        "declared": xml().replace('"1.0"', '"1.0" encoding="UTF-16"').encode("utf-16"),
        "xml-title": "My bed\n\n" + xml(),
        "xml-comment": xml().replace('<?xml version="1.0"?>', "<!-- <Piece> -->"),
        "unused": xml(more=array("mass", "1\n" * (COUNT + 1))),
        "wide": LEGACY.replace("\n", "\r\n").encode("utf-16"),
        "marked": LEGACY.encode("utf-8-sig"),
        "returns": LEGACY.replace("\n", "\r"),
        "title": "My bed\n" + LEGACY,
        "spaced": "\n" + LEGACY.replace("\n", "\n\n"),
        "upper": LEGACY.upper(),
        "no-break": LEGACY.replace(" ", "\u00a0"),
        "commas": LEGACY.replace(" ", ","),
        "semicolons": LEGACY.replace(POINTS, POINTS.replace(" ", ";")),
    }
    (clean,) = analyze(write("clean", files.dump()))
    rows = analyze(*(write(name, content) for name, content in saved.items()), *PERIODIC)
    assert len(rows) == len(saved)
    for row in rows:
        assert_same(row, clean)
    (listed,) = support.analyze("clean", "--contacts", write("lines", drawn()), "--tol", 1e-10)
    assert_same(listed, support.analyze("clean", "--tol", 1e-10)[0])


def with_last(values, last):
    return values[: values.rindex("\n", 0, -1) + 1] + last + "\n"


FAULTS = {
    "a spare radius": (xml(radii="9\n" + RADII), f"line 4: the array radius has {COUNT + 1} "),
    "a spare point": (xml(points="9 9 9\n" + POINTS), f"Piece call for {3 * COUNT}"),
    "a low count": (xml(count=COUNT - 1), f"has {COUNT} values"),
    "a comma": (xml(radii=with_last(RADII, "0,5")), f"line {4 + COUNT}: '0,5' is no number"),
    "an exponent": (xml(radii=with_last(RADII, "5D-1")), "'5D-1' is no number"),
    "a fraction": (
        xml(more=array("type", with_last("1\n" * COUNT, "1.5"), "Int32")),
        "'1.5' is no whole number",
    ),
    "commas": (xml(radii="0,5\n" * COUNT), "line 5: '0,5' is no number"),
    "below a title": (
        "My bed\n\n" + LEGACY.replace(RADII, "5D-1\n" * COUNT),
        f"line {COUNT + 11}: '5D-1' is no number",
    ),
    "a tag on two lines": (
        xml(radii=with_last(RADII, "0,5")).replace(" format", "\nformat"),
        f"line {5 + COUNT}: '0,5' is no number",
    ),
    "a huge count": (xml(count=10**9), "line 3: 'NumberOfPoints=\"1000000000\"' states a count"),
    "a negative count": (xml(count=-1), "line 3: 'NumberOfPoints=\"-1\"' states a count"),
    "a legacy count": (LEGACY + "FIELD more -1\n", "'FIELD more -1' states a count"),
    "counts whose product is past the memory limit": (
        xml(count=20000, more=array("mass", " " * 20000, width=20000)),
        "states a count that the file does not hold, or that memory cannot",
    ),
    "lower case": (xml().lower(), "letter case counts"),
    "binary below a title": ("My bed\n" + LEGACY.replace("ASCII", "BINARY"), "does not say ASCII"),
    "raw below a title": (
        "My bed\n" + xml().replace("</VTKFile>", '<AppendedData encoding="raw">_'),
        "as it was written",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_value_that_vtk_would_pass_over_or_stop_at_is_named(fault):
    content, message = FAULTS[fault]
    assert message in files.refusal(write("bad", content), *PERIODIC)


@pytest.mark.parametrize(
    ("content", "name"), [(drawn(0), "offsets"), (drawn(spare="7\n"), "conductance")], ids=range(2)
)
def test_lines_with_spare_values(content, name):
    message = files.refusal(write("bed", files.dump()), "--contacts", write("bad", content))
    assert f"the array {name} has {len(PAIRS) + 1} values" in message


@pytest.mark.parametrize("mark", ["_", "_rank"])
def test_a_piece_is_not_taken_for_a_frame_in_silence(mark):
    def warnings(*words):
        return support.condnet("analyze", *words, *PERIODIC, "--csv", "-").stderr

    halves = [f"bed{mark}0.vtp", f"bed{mark}1.vtp"]
    for name, rows in zip(halves, (BALLS[::2], BALLS[1::2]), strict=True):
        write(name, xml(lines("{x} {y} {z}", rows), lines("{r}", rows), count=len(rows)))
    assert warnings(*halves) == ""
    write("bed.pvtp", "")
    assert "Give ./bed.pvtp, which joins the pieces" in refusal(*halves)
    assert "bed.pvtp" in refusal(halves[1])
    assert warnings(*halves, "--pieces", "particles") == warnings(*halves, "--pieces", "none") == ""
