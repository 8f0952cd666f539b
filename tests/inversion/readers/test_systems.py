import gzip
import io
import itertools
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose
from scipy import sparse

import inversion
from inversion import AmbiguityError, InversionError, Limits, load_problem, parse_matrix, read_matrix, read_system

G, D, SIGMA = np.array([[1, 0], [5, -1.5], [-3, 1]]), np.array([1.0, 2, 1]), np.array([0.1, 0.2, 0.1])
SAVED = Path(__file__).parents[2] / "saved"


def written(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


MATRICES = {
    "text": written(np.savetxt, G),
    "French": b"1;0\n5;-1,5\n-3;1\n",
    "MATLAB text": b"G = [1 0; 5 -3/2; -3 1];",
    "one line": b"1 0; 5 -1.5; -3 1",
    "rows that end in semicolons": b"1 0;\n5 -1.5;\n-3 1;\n",
    "commas on one line": b"1,0;5,-1.5;-3,1",
    "commented Python": b"# G\n[[1, 0],\n [5, -1.5],\n [-3, 1]]",
    "French with fractions": b"1;0\n5;-3/2\n-3;1",
    "pandas": b",a,b\n0,1,0\n1,5,-1.5\n2,-3,1\n",
    "pandas without names": b",0,1\n0,1,0\n1,5,-1.5\n2,-3,1\n",
    "npy": written(np.save, np.asfortranarray(G, ">f4")),
    "npz": written(np.savez_compressed, G=G, d=D),
    **{
        form: written(sparse.save_npz, sparse.csr_array(G).asformat(form))
        for form in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mat": written(scipy.io.savemat, {"A": G, "title": "words", "more": {"a": 1}}),
    "compressed sparse mat": written(scipy.io.savemat, {"A": sparse.csc_array(G)}, do_compression=True),
    "mtx": written(scipy.io.mmwrite, G),
    "gzipped sparse mtx": gzip.compress(written(scipy.io.mmwrite, sparse.coo_array(G))),
    "Fortran mtx": b"%%MatrixMarket matrix array real general\r\n3 2\r\n+1\r\n0.5D+01\r\n-3\r\n0\r\n-15d-1\r\n1",
}


@pytest.mark.parametrize("form", MATRICES)
def test_every_format_gives_the_same_matrix(form):
    assert (sparse.csr_array(read_matrix(MATRICES[form])).toarray() == G).all()


def test_systems_from_one_file_or_several(tmp_path):
    for name, array in {"G.txt": G, "d.txt": D, "sigma.txt": SIGMA}.items():
        np.savetxt(tmp_path / name, array)
    scipy.io.savemat(tmp_path / "old.mat", {"G": G, "d": D, "sigma": SIGMA}, format="4")
    for sources in (
        sorted(tmp_path.glob("*.txt")),
        [tmp_path / "old.mat"],
        [written(np.savez, kernel=G, observed=D, std=SIGMA)],
        [written(np.savetxt, np.column_stack([G, D, SIGMA]), header="a b d sigma")],
        [written(np.savetxt, np.column_stack([G, D, D + 1, SIGMA]), header="a b dobs poids sigma")],
    ):
        problem = read_system(*sources)
        assert_allclose(np.column_stack([problem.G, problem.d, problem.sigma]), np.column_stack([G, D, SIGMA]))


@pytest.mark.parametrize("units", ["", "-,-,-,-\n", "m,m,ms,ms\n", "(m),(m),(s),(s)\n", "1,1,s,s\n"])
def test_the_columns_of_a_system_may_stand_in_any_order(units):
    columns = {"g1": G[:, 0], "g2": G[:, 1], "d": D, "sigma": SIGMA}
    for order in itertools.permutations(columns):
        rows = np.column_stack([columns[name] for name in order])
        problem = read_system(f"{','.join(order)}\n{units}".encode() + written(np.savetxt, rows, delimiter=","))
        is_in_order = order.index("g1") < order.index("g2")
        assert_allclose(np.column_stack([problem.d, problem.sigma]), np.column_stack([D, SIGMA]))
        assert_allclose(problem.G, G)
        assert any(isinstance(note, inversion.Caution) for note in problem.notes) != is_in_order


def test_unlike_columns_on_both_sides_of_d_ask():
    content = written(np.savetxt, np.column_stack([G[:, 0], D, G[:, 1]]), header="a d b")
    with pytest.raises(AmbiguityError, match="G='a' or G='a, b'"):
        read_system(content)
    assert_allclose(read_system(content, G="a, b").G, G)


def test_unclear_systems_ask():
    content = written(np.savez, G=G, first=D, second=2 * D)
    with pytest.raises(AmbiguityError, match="d='first' or d='second'"):
        read_system(content)
    assert_allclose(read_system(content, d="second").d, 2 * D)
    with pytest.raises(AmbiguityError, match="last column"):
        read_system(MATRICES["text"])
    assert_allclose(read_system(MATRICES["text"], d="last column").d, G[:, 1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 0; 5 -1", [[1, 0], [5, -1]]),
        ("1,5;2\n3;4\u202f000", [[1.5, 2], [3, 4000]]),
        ("[[1/2, 1/2]]", [[0.5, 0.5]]),
        ("np.array([[1,2],\n [3,4]])", [[1, 2], [3, 4]]),
        ("0,5 −1,5\n1 / 4 1D2", [[0.5, -1.5], [0.25, 100]]),
    ],
)
def test_typed_matrices(text, expected):
    assert parse_matrix(text).tolist() == expected


@pytest.mark.parametrize(
    "text", ["", "1 2; 3", "1/0", "2**3", "abs(1)", "[1, 2", "1,,2", "1e999", "1 - 2", "1½ 2", "2[1;2]", "1,5 2, 3"]
)
def test_bad_typed_matrices(text):
    with pytest.raises(InversionError):
        parse_matrix(text)


def huge_header():
    return written(
        np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (written(np.save, np.array([{}], dtype=object)), "never loaded"),
        (huge_header(), "too large"),
        (b"%%MatrixMarket matrix array real general\n900000 900000\n1\n", "too large"),
        (b"%%MatrixMarket matrix coordinate real general\n9999999999 2 1\n1 1 1\n", "too large"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1,5\n", "1,5"),
        (written(np.savez, format="csr", shape=[2, 2], data=[1.0], indices=[7], indptr=[0, 1, 1]), "damaged"),
        (b"1,2\n3,\n5,6\n", "Line 2 lacks"),
        (b"1 2\n3\n5 6\n7 8\n", "Line 2"),
        (b"about 1.5,0,2\n5,1,3\n3,1,4\n", "Line 1 lacks"),
        (b"oops,0,2\n5,1,3\n3,1,4\n", "Line 1 holds numbers as well as text"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (written(np.save, G * 1j), "real numbers"),
    ],
    ids=range(12),
)
def test_refusals(content, message):
    with pytest.raises(InversionError, match=message):
        read_matrix(content)


def test_a_compressed_mat_is_measured_before_it_is_unpacked():
    content = written(scipy.io.savemat, {"G": np.zeros((500, 500))}, do_compression=True)
    with pytest.raises(InversionError, match="unpacked"):
        read_matrix(content, limits=Limits(unpacked_bytes=10**5))


def test_format_version_1_opens_whole(tmp_path):
    for again in (False, True):
        dense, rays = load_problem(SAVED / "version1_dense.npz"), read_system(SAVED / "version1_rays.npz")
        if again:
            for name, problem in (("dense", dense), ("rays", rays)):
                inversion.save_problem(problem, tmp_path / name)
            dense, rays = load_problem(tmp_path / "dense"), load_problem(tmp_path / "rays")
        rows = [[1, 0, 1, 0.01, 1, 0], [5, -1, 2, 0.02, 4, 1], [-3, 1, 1, 0.01, 9, 2]]
        assert np.column_stack([dense.G, dense.d, dense.sigma, np.diag(dense.covariance), dense.x]).tolist() == rows
        assert np.vstack([dense.truth, dense.z, dense.operator]).tolist() == [[1, 4], [10, 20], [-1, 1]]
        assert (dense.labels, dense.names, dense.notes) == ({"d": "Débit (m³/s)"}, ("a", "b"), ("A note.",))
        assert rays.G.toarray().tolist() == [[0, 2, 2, 0], [2, 0, 0, 2]] and rays.cells.tolist() == [0, 2, 3, 1]
        assert rays.grid.z_edges.tolist() == [0, 2, 4] and rays.receivers.tolist() == [[3, 4], [1, 4]]


def test_the_mat_file_of_a_class_set_opens_whole():
    rays = load_problem(SAVED / "version1_rays.mat")
    assert rays.G.toarray().tolist() == [[0, 2, 2, 0], [2, 0, 0, 2]] and rays.cells.tolist() == [0, 2, 3, 1]
    assert rays.grid.z_edges.tolist() == [0, 2, 4] and rays.receivers.tolist() == [[3, 4], [1, 4]]


def test_format_version_2_keeps_the_surface_and_is_written_only_for_one(tmp_path):
    problem = load_problem(SAVED / "version2_surface.npz")
    inversion.save_problem(problem, tmp_path / "again")
    for one in (problem, load_problem(tmp_path / "again")):
        assert one.surface.tolist() == [[0, -10], [8, -4]] and one.grid.z_edges.tolist() == [0, 1]
        assert one.G.toarray().tolist() == [[5, 5]] and one.receivers.tolist() == [[8, -4]]
    inversion.save_problem(load_problem(SAVED / "version1_rays.npz"), tmp_path / "level")
    for name, version in (("again", 2), ("level", 1)):
        with np.load(tmp_path / name) as stored:
            assert stored["format_version"] == version


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(InversionError, match="newer"):
        load_problem(written(np.savez, format_version=3, inversion_lab="{}"))


def test_an_unknown_archive_is_named():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("notes.txt", "1 2")
    with pytest.raises(InversionError, match="Unpack"):
        read_matrix(stream.getvalue())


def test_reference_systems(reference):
    problem = read_system(*sorted((reference / "matrices").iterdir()))
    fit = inversion.least_squares(problem.G, problem.d)
    assert problem.G.shape == (1033, 320) and inversion.svd(problem.G).condition_number == pytest.approx(18888, abs=1)
    assert_allclose([np.linalg.norm(fit.model), np.linalg.norm(fit.residuals)], [10302.3152, 0.7521578687], rtol=1e-8)
    assert read_system(reference / "textbook/crosswell.mat").G.shape == (256, 256)
