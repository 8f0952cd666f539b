import datetime
import gzip
import io

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from inversion import AmbiguityError, Caution, InversionError, Limits, least_squares, read_table

CLEAN = "z,d\n1.5,-1234.25\n2,0.001\n3.25,12345.5\n"
NUMBERS = [[1.5, -1234.25], [2, 0.001], [3.25, 12345.5]]
FRENCH = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "clean": CLEAN,
    "semicolons and decimal commas": FRENCH,
    "tabs and decimal commas": FRENCH.replace(";", "\t"),
    "spaces and decimal commas": FRENCH.replace(";", "   "),
    "narrow spaces": FRENCH.replace("1234,", "1\u202f234,").replace("12345", "12\u00a0345"),
    "narrow spaces in spaced text": FRENCH.replace("12345", "12\u202f345").replace(";", " "),
    "points for thousands": FRENCH.replace("1234,", "1.234,").replace("12345", "12.345"),
    "quoted thousands": CLEAN.replace("-1234.25", '"-1,234.25"'),
    "quoted decimal commas": '"' + FRENCH.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "marked UTF-8": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "unmarked UTF-16": CLEAN.encode("utf-16-be"),
    "Windows-1252": ("Données d'été\n" + FRENCH).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "sep": "sep=|\n" + CLEAN.replace(",", "|"),
    "preamble": "Survey 12, line 3\nDate,2021-03-04\nGain,12\n\n" + CLEAN,
    "comments": "# one\n% two\n" + CLEAN.replace("2,0.001", "# three\n2,0.001 # four"),
    "commented names": "# " + CLEAN,
    "units": CLEAN.replace("z,d", "z,d\nm,(ms)"),
    "blank rows and columns": ",,\n" + CLEAN.replace(",", ",,").replace("\n", "\n\n,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "Fortran": CLEAN.replace("0.001", "+1.0D-03"),
    "aligned with tabs": "z\td\n1.5\t\t-1234.25\n2\t\t\t0.001\t\n3.25\t12345.5",
    "names in a comment over padded tabs": "# z\td\n1.5\t\t-1234.25\n2\t\t0.001\n3.25\t\t12345.5",
    "GSLIB": "A title\n2\nz\nd\n" + CLEAN[4:].replace(",", " "),
    "footer": CLEAN + "Total,11111.251\nEnd of file\n",
    "repeated header": CLEAN.replace("3.25", "z,d\n3.25"),
    "a remark beside the data": FRENCH.replace("0,001", "0,001;douteux"),
    "a pause": CLEAN.replace("2,0.001", "pause\nresumed\n2,0.001"),
    "a totals block": CLEAN + "Total général,1\nÉcart-type,2\n",
    "every row a comment": "# Title\n" + "".join(f"#{line}\n" for line in CLEAN.splitlines()),
    "commas in the names, tabs in the rows": "z,d\n" + CLEAN[4:].replace(",", "\t"),
    "commas in one row, tabs in the next": CLEAN.replace("2,0.001", "2\t0.001"),
    "a NUL in a comment": "# padded\0\0\n" + CLEAN,
    "brackets for a minus": CLEAN.replace("-1234.25", '"(1,234.25)"'),
    "a minus behind": FRENCH.replace("-1234,25", "1234,25-"),
    "numbered columns": CLEAN.replace("z,d", "z,d\n(1),(2)"),
    "dashes for units": CLEAN.replace("z,d", "z,d\n-,-"),
    "a unit of 1": CLEAN.replace("z,d", "z,d\nm,1"),
    "gzip": gzip.compress(CLEAN.encode()),
}


def read(content, **options):
    return read_table(content.encode() if isinstance(content, str) else content, **options)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_gives_the_same_numbers(form):
    frame = read(SAME[form]).frame
    assert list(frame) == ["z", "d"] and frame.to_numpy().tolist() == NUMBERS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("z d\n10 200,5\n20 400,5\n", {"z": [10, 20], "d": [200.5, 400.5]}),
        ("x;y\n1;1,5;2,5\n2;2,5;3,5", {"row": [1, 2], "x": [1.5, 2.5], "y": [2.5, 3.5]}),
        ("month,y\nJan 2020,15\nFeb 2020,25", {"month": ["Jan 2020", "Feb 2020"], "y": [15, 25]}),
        ("x,y,z\n1,2\t3\n4,5\t6", {"x": [1, 4], "y": [2, 5], "z": [3, 6]}),
        ("Depth, m\tTime, s\n1,5\t2,5\n3,5\t4,5", {"Depth, m": [1.5, 3.5], "Time, s": [2.5, 4.5]}),
        ("Chute libre\nh s\n1 2\n3 4", {"h": [1, 3], "s": [2, 4]}),
        ("h;T\n(m);(°C)\n1;2\n3;4", {"h": [1, 3], "T": [2, 4]}),
    ],
)
def test_the_names_help_to_find_the_columns(text, expected):
    assert read(text).frame.to_dict("list") == expected


def test_no_header_and_every_digit(random):
    values = random.normal(size=(50, 3)) * 10.0 ** random.integers(-200, 200, (50, 3))
    assert (read("\n".join(" ".join(map(repr, row)) for row in values.tolist())).frame.to_numpy() == values).all()


def test_names_with_spaces_and_units():
    table = read("Object  Depth (m)  Speed\nNGC 598 1 2\nM31 3 4\nBig Dipper A 5 6\n")
    assert table.frame.to_dict("list") == {
        "Object": ["NGC 598", "M31", "Big Dipper A"],
        "Depth (m)": [1, 3, 5],
        "Speed": [2, 4, 6],
    }
    assert read(SAME["units"]).label("d") == "d (ms)"


def test_workbooks():
    one = workbook(
        Notes=[["Read me"]],
        Data=[["Title"], [], [None, "z", "d"], [None, 1.5, "-1234,25"], *([None, *r] for r in NUMBERS[1:])],
    )
    assert read(one).frame.to_numpy().tolist() == NUMBERS
    two = workbook(A=[[1, 2]], B=[["when", "d"], [datetime.datetime(2021, 7, 2, 12), 1.125]])
    with pytest.raises(AmbiguityError, match="sheet='A' or sheet='B'"):
        read(two)
    assert read(two, sheet="B").frame.to_numpy().tolist() == [[2021.5, 1.125]]


@pytest.mark.parametrize(
    "date",
    [
        "2020-07-02",
        "2020/7/2 00:00:00",
        "2020-07-02T02:00+02:00",
        "2 juil. 2020",
        "Jul 2, 2020",
        "02-Jul-20",
        "20200702",
        "202007020000",
    ],
)
def test_dates_become_decimal_years(date):
    assert read(f"date;d\n{date};1\n").frame["date"].tolist() == [2020.5]


@pytest.mark.parametrize(
    ("text", "argument", "answer", "first"),
    [
        ("a\tb\n1,250\t3\n2,500\t4\n", "decimal", ",", 1.25),
        ("a;b\n1.250;3\n2.500;4\n", "decimal", ",", 1250),
        ("a b\n1.200 3\n950 4\n", "decimal", ".", 1.2),
        ("a;b\n1,5;3\n2.5;4\n", "decimal", ",", 1.5),
        ("t,d\n02/07/2020,1\n03/07/2020,2\n", "day_first", True, 2020.5),
        ("0,5 100\n1,5 200\n", "delimiter", " ", 0.5),
        ("x,y\tz\n1,2\t3\n4,5\t6\n", "delimiter", ",\t", 1),
        ("depth\n1,5\n2,25\n", "delimiter", ";", 1.5),
    ],
)
def test_true_ambiguity_asks(text, argument, answer, first):
    with pytest.raises(AmbiguityError, match=f"{argument}=") as caught:
        read(text)
    assert answer in caught.value.options
    assert read(text, **{argument: answer}).frame.iloc[0, 0] == first


@pytest.mark.parametrize("gap", ["", "NA", "#N/A", "nan", "oops", "1e999"])
@pytest.mark.parametrize("line", [2, 3, 6])
@pytest.mark.parametrize("column", [0, 1])
def test_dropped_rows_are_reported_by_line(gap, line, column):
    rows = [["x", "d"], *([str(k), str(k * k)] for k in range(2, 7))]
    rows[line - 1][column] = gap
    table = read("\n".join(map(",".join, rows)))
    assert table.frame["x"].tolist() == [k for k in range(2, 7) if k != line]
    assert any(f"missing values: line {line}." in note for note in table.notes)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x,d\n20191231,1\n20200101,2", "maybe_dates"),
        ("date,d\n31122019,1\n1012020,2", "maybe_dates"),
        ("month,d\n201912,1\n202001,2", "maybe_dates"),
        ("x,d\n1,(2)\n2,3", "accounting"),
        ("#1 2\n#3 4", "commented"),
        ("0,1,2\n5.0,2.0,0.5\n5.0,6.0,0.7", "maybe_names"),
        ("x,d\n" + "1,2\n" * 400 + "3\t4\n" + "1,2\n" * 400, "dropped_rows"),
        ("x,d\n20191331,1\n20200101,2", None),
    ],
    ids=range(8),
)
def test_a_guess_that_changes_numbers_is_a_caution(text, kind):
    assert [note.kind for note in read(text).notes if isinstance(note, Caution)] == ([kind] if kind else [])


def test_a_wide_table_is_read_whole(random):
    values = random.integers(-999, 999, (3, 20_000)) / 8
    frame = read("\n".join(";".join(map(str, row)).replace(".", ",") for row in values)).frame
    assert (frame.to_numpy() == values).all()


def test_placeholders_are_pointed_out_and_only_dropped_on_request():
    text = "x,d\n1,3\n2,-99.99\n3,4\n4,5\n"
    assert len(read(text).frame) == 4 and "-99.99 in 'd'" in read(text).notes[-1]
    assert read(text, missing=[-99.99]).frame["x"].tolist() == [1, 3, 4]


@pytest.mark.parametrize(
    ("content", "limits", "message"),
    [
        ("", {}, "empty"),
        ("only words\nhere\n", {}, "No numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), {}, "binary"),
        (b"\xd0\xcf\x11\xe0 old", {}, r"\.xlsx"),
        ("x,d\n1,2\n2,3,5\n3,4\n4,5\n", {}, "Line 3 has 3 cells"),
        ('x,d\n1,2\n"2,3\n3,4\n', {}, "Line 3 opens a quotation"),
        ("x,d\n1,2\n2,3\n3,4\n\nu,v\n5,6\n", {}, "second table"),
        ("x,d\n1,2\n\nu,v\n5,6\n6,7\n7,8\n", {}, "second table"),
        ("x,y\n1,2,5\n2,3,5\n", {}, "commas marked decimals"),
        ("x y\n1 000,5 2,5\n2 000,5 3,5\n", {}, "spaces grouped thousands"),
        (b"x,d\n1,2\n3,4\x005\n", {}, "Line 3 has a NUL"),
        (CLEAN, {"entries": 5}, "5 entries"),
        (CLEAN, {"bytes": 10}, "10 bytes"),
        (CLEAN, {"rows": 2}, "2 rows"),
        (CLEAN, {"columns": 1}, "1 columns"),
        (gzip.compress(b"1,2\n" * 10**6), {"unpacked_bytes": 1000}, "unpacked"),
        (workbook(A=[[1, 2]]), {"unpacked_bytes": 1000}, "unpacked"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, limits, message):
    with pytest.raises(InversionError, match=message):
        read(content, limits=Limits(**limits))


def test_a_long_table_is_read_whole():
    frame = read("x;d\n" + "".join(f"{k};{k},5\n" for k in range(250_000))).frame
    assert (frame["x"] == np.arange(250_000)).all() and (frame["d"] == frame["x"] + 0.5).all()


def test_reference_tables(reference):
    hubble = read_table(reference / "tables/hubble.dat").problem("r", "v")
    assert_allclose(least_squares(hubble.G, hubble.d).model, [-40.784, 454.158], atol=1e-3)
    loss = read_table(reference / "tables/stackloss.csv").problem(["AIRFLOW", "WATERTEMP", "ACIDCONC"], "STACKLOSS")
    assert_allclose(least_squares(loss.G, loss.d).model, [-39.919674, 0.715640, 1.295286, -0.152123], atol=1e-6)
    co2 = read_table(reference / "tables/co2_mm_mlo_2023.txt")
    assert co2.frame.shape == (788, 8) and "monthly average" in co2.frame and "-9.99" in " ".join(co2.notes)
    assert len(read_table(reference / "tables/devon_hole72_extract.csv").frame) == 42
    assert read_table(reference / "textbook/ballistics.mat").frame.shape == (10, 3)
    for path in (reference / "nist").iterdir():
        assert (read_table(path).frame.to_numpy() == np.loadtxt(path, skiprows=60)).all()
