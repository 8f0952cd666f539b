"""Formats that announce themselves. The files named octave_*.mat were written by Octave itself."""

import bz2
import gzip
import io
import pickle
import tracemalloc

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
import xlwt
from scipy import sparse

from inversion import AmbiguityError, InversionError, Limits, read_matrix, read_system, read_table

from .test_samples import SAMPLES, XT, G
from .test_systems import written
from .test_tables import NUMBERS, workbook

LAS = (SAMPLES / "log_names.las").read_bytes()
LAS3 = b"""~Version
VERS. 3.0 :
WRAP. NO :
DLM . COMMA :
~Well
NULL. -9999 :
~Log_Definition
DEPT.FT :
LITH. :
GR.GAPI :
~Log_Data | Log_Definition
10.0,sand,45.125
10.5,shale,-9999
"""
SITE = b"# A site\nagency_cd\tsite_no\tq\n5s\t15s\t14n\n"
MIXED_SITES = SITE + b"A\t01\t1.5\nA\t01\tIce\n" + SITE + b"A\t02\t3\n"


def old_workbook(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for (row, column), value in np.ndenumerate(np.array(rows, dtype=object)):
        sheet.write(row, column, value)
    return written(book.save)


def mat73(**variables):
    """As MATLAB's documentation lays it out: HDF5 behind 512 bytes of header, with every array transposed."""

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            letters = np.empty(len(value), dtype=h5py.vlen_dtype("S1"))
            letters[:] = [np.frombuffer(key.encode(), "S1") for key in value]
            node.attrs["MATLAB_fields"] = letters
            for key, member in value.items():
                put(node, key, member)
        elif sparse.issparse(value):
            node, kind = group.create_group(name), "double"
            node.attrs["MATLAB_sparse"] = value.shape[0]
            node.update(data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=np.array([[*map(ord, value)]], "u2").T), "char"
        elif isinstance(value, h5py.ExternalLink):
            group[name] = value
            return
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).astype(float).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)

    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


APART = {
    "xlsx": workbook(Data=[["z", "d"], *NUMBERS]),
    "xls": old_workbook([["z", "d"], *NUMBERS]),
    "ods": written(pd.DataFrame(NUMBERS, columns=["z", "d"]).to_excel, engine="odf", index=False),
    "7.3": mat73(log={"z": np.array(NUMBERS)[:, 0], "d": np.array(NUMBERS)[:, 1], "by": "abc"}),
}


@pytest.mark.parametrize("form", APART)
def test_workbooks_and_matlab_73_give_the_same_table(form):
    frame = read_table(APART[form]).frame
    assert list(frame) == ["z", "d"] and frame.to_numpy().tolist() == NUMBERS


def test_matlab_73_matrices_keep_their_shape():
    problem = read_system(mat73(G=sparse.csc_array(G), d=[1, 2, 3], title="abc"))
    assert problem.G.toarray().tolist() == G and problem.d.tolist() == [1, 2, 3]
    assert read_matrix(mat73(A=G)).tolist() == G


def test_matlab_73_never_follows_a_link_to_another_file(tmp_path):
    (tmp_path / "other.mat").write_bytes(mat73(A=G))
    with pytest.raises(InversionError, match="elsewhere"):
        read_matrix(mat73(A=h5py.ExternalLink(str(tmp_path / "other.mat"), "/A")))


@pytest.mark.parametrize("name", ["vectors", "structure", "structures"])
def test_octave_vectors_and_structures(name):
    assert read_table(SAMPLES / f"octave_{name}.mat").frame[["x", "t"]].to_dict("list") == XT


def test_octave_matrices():
    path = SAMPLES / "octave_matrices.mat"
    assert read_matrix(path, variable="G").tolist() == read_matrix(path, variable="S").toarray().tolist() == G
    assert read_matrix(path, variable="E").toarray().tolist() == np.eye(3, 2).tolist()
    assert read_table(path, variable="d").frame["column 1"].tolist() == [1.5, 4.5]


def test_structures_and_records():
    records = np.rec.fromarrays(list(XT.values()), names=list(XT))
    for content in (
        written(scipy.io.savemat, {"picks": records}, do_compression=True),
        written(scipy.io.savemat, {"survey": {"picks": XT, "by": "abc"}}),
        written(np.save, records),
    ):
        assert read_table(content).frame.to_dict("list") == XT
    beside = written(scipy.io.savemat, {"G": G, "d": [1, 2, 3], "options": {"A": np.eye(3), "err": 0.1}})
    assert read_system(beside).G.tolist() == G and read_system(beside).sigma is None
    with pytest.raises(AmbiguityError, match=r"a\.x, a\.t"):
        read_table(written(scipy.io.savemat, {"a": XT, "b": {"x": [1, 2], "t": [3, 4]}}))


def test_las_as_programs_write_it():
    expected = read_table(LAS, keep_missing=True).frame
    for content in (LAS.replace(b"100.5 -999.25", b"100.5-999.2500"), b"# note\n" + LAS.replace(b"\n", b"\r\n")):
        assert read_table(content, keep_missing=True).frame.equals(expected)
    assert read_table(LAS3).frame.to_dict("list") == {"DEPT": [10], "LITH": ["sand"], "GR": [45.125]}


def test_geosoft_without_comments():
    content = b"".join((SAMPLES / "geosoft_lines.xyz").read_bytes().splitlines(keepends=True)[4:])
    assert read_table(content).frame["column 3"].tolist() == [48010.5, 48017.5, 48011, 48025, 48019.5]


def test_rdb_with_several_sites_and_a_code_for_a_number():
    table = read_table(MIXED_SITES)
    assert table.frame["q"].tolist() == [1.5, 3] and "'Ice'" in " ".join(table.notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LAS.replace(b"100.5 -999.25", b"100.5"), "line 15 does not have one value for each"),
        ((SAMPLES / "log_wrapped.las").read_bytes().replace(b"47.0 ", b""), "one value for each"),
        ((SAMPLES / "geosoft_lines.xyz").read_bytes().replace(b"*", b""), "Line 7 has 2 cells"),
        ((SAMPLES / "octave_xy.mat").read_bytes().replace(b" 3\n", b""), "declares 4 numbers"),
        ((SAMPLES / "octave_sparse.mat").read_bytes().replace(b"3 2 1", b"4 2 1"), "outside"),
        ((SAMPLES / "seisimager.vs").read_bytes()[:100], "SeisImager"),
        (bz2.compress(b"1 2\n"), "bzip2.*Unpack"),
        (pickle.dumps([1, 2]), "pickle"),
        (b"CDF\x01" + bytes(40), "NetCDF"),
        (b"LASF" + bytes(40), "lidar"),
        (b"Octave-1-L\0\1\0\0\0x", "Octave binary.*-v7"),
        (b"\x55\x3a\x01\x00" + bytes(40), "SEG-2.*Pick"),
        (b"DSAA\n2 2\n0 1\n0 1\n0 3\n0 1\n2 3\n", "Surfer"),
        (b'[{"x": 1, "d": 2},\n{"x": 2, "d": 3}]', "JSON"),
        (b"<html><table><tr><td>1</td></tr></table>", "HTML"),
        (written(pd.DataFrame(XT).to_parquet), "Parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_format_or_the_line(content, message):
    with pytest.raises(InversionError, match=message):
        read_table(content)


@pytest.mark.parametrize(
    ("content", "limits", "message"),
    [
        (b"x,d\n" + b"1,2\n" * 2_000_001, {"rows": 2_000_000}, "2,000,000 rows"),
        (b"1,2\r" * 2_000_001, {"rows": 2_000_000}, "2,000,000 rows"),
        (gzip.compress(b"1,2\n" * 2**22 + b"1", 1), {"unpacked_bytes": 2**24}, "unpacked"),
        (written(np.save, np.zeros(2_000_001, "i1")), {"rows": 2_000_000}, "rows"),
        (written(np.savez_compressed, x=np.zeros(2_000_001)), {"rows": 2_000_000}, "rows"),
        (written(scipy.io.savemat, {"x": np.zeros(2_000_001)}, do_compression=True), {"rows": 2_000_000}, "rows"),
        (b"# name: x\n# type: double_range\n# base, limit, increment\n1 1e9 1\n", {}, "rows"),
        (b"# name: x\n# type: matrix\n# rows: 99999\n# columns: 99999\n1\n", {}, "entries"),
    ],
    ids=range(8),
)
def test_a_limit_is_checked_before_the_memory_is_taken(content, limits, message):
    read_table(SAMPLES / "struct.mat")  # so that no import is counted
    tracemalloc.start()
    try:
        with pytest.raises(InversionError, match=message):
            read_table(content, limits=Limits(**limits))
        assert tracemalloc.get_traced_memory()[1] < 7e6  # the smallest of these holds 8 MB as floats or as text
    finally:
        tracemalloc.stop()


def test_a_file_at_the_limit_is_read():
    content = b"Survey 12\nx1,d2\n" + b"1,2\n" * 100_500
    assert len(read_table(content, limits=Limits(rows=100_500, entries=201_000)).frame) == 100_500
