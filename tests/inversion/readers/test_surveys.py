import hashlib
import http.server
import threading
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from inversion import InversionError, cases, fetch_arrenaes, read_survey
from inversion._readers import field

PROBLEM = cases.survey(sensors=6, size=(40, 100))
(SX, SZ), (RX, RZ), T = PROBLEM.sources.T, PROBLEM.receivers.T, PROBLEM.d
SIGMA = np.full(36, 0.5)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(repr, row)) for row in np.column_stack(columns).tolist())]).encode()


FILES = {
    "plain": table("sx,sz,rx,rz,t,sigma", SX, SZ, RX, RZ, T, SIGMA),
    "no names": table("", SX, SZ, RX, RZ, T, SIGMA),
    "no names, x before z": table("", SX, RX, SZ, RZ, T, SIGMA),
    "no names, counted": table("", np.arange(36), SX, SZ, RX, RZ, T, SIGMA),
    "French, shuffled": table(
        "Temps (ms),Écart-type,X récepteur,Profondeur récepteur,X source,Profondeur source", T, SIGMA, RX, RZ, SX, SZ
    ),
    "Portuguese, elevation": table(
        "FONTE_X,FONTE_COTA,RECEPTOR_X,RECEPTOR_COTA,TEMPO,ERRO", SX, -SZ, RX, -RZ, T, SIGMA
    ),
    "rivals for the time": table(
        "xs,zs,xr,zr,d (m),t calc,t obs (ms),err (± msec)", SX, SZ, RX, RZ, 2 * T, T + 1, T, SIGMA
    ),
    "z first": table("z1,x1,z2,x2,t,sigma", SZ, SX, RZ, RX, T, SIGMA),
    "z first, unknown ends": table("z a,x a,z b,x b,t,sigma", SZ, SX, RZ, RX, T, SIGMA),
    "y is down": table("xs,ys,xr,yr,time,err", SX, SZ, RX, RZ, T, SIGMA),
    "3-D": table(
        "sx,sy,sz,rx,ry,rz,t,std", 5e5 + 0.6 * SX, 4e6 - 0.8 * SX, SZ, 5e5 + 0.6 * RX, 4e6 - 0.8 * RX, RZ, T, SIGMA
    ),
    "wrong, 3-D names": table("Sx,Sy,Sz,Rx,Ry,Rz", SX, SZ, RX, RZ, T, SIGMA),
    "wrong, swapped names": table("sx,rx,sz,rz,t,sigma", SX, SZ, RX, RZ, T, SIGMA),
    "wrong, time and sigma": table("sx,sz,rx,rz,sigma,t", SX, SZ, RX, RZ, T, SIGMA),
}


@pytest.mark.parametrize("form", FILES)
def test_every_form_gives_the_same_survey(form):
    survey = read_survey(FILES[form])
    assert_allclose([survey.sources, survey.receivers], [PROBLEM.sources, PROBLEM.receivers], atol=1e-8)
    assert_allclose([survey.times, survey.sigma], [T, SIGMA])
    assert any("header is wrong" in note for note in survey.notes) == form.startswith("wrong")


def test_elevation_named_in_brackets_and_relative_errors():
    survey = read_survey(table("xs,zs (altitude),xr,zr (altitude),t,err_pct", SX, 200 - SZ, RX, 200 - RZ, T, SIGMA))
    assert_allclose(survey.sources[:, 1], SZ - 200)
    assert survey.sigma is None and "relative" in survey.notes[0]


def test_the_caller_has_the_last_word():
    roles = {"source_x": 2, "source_z": "rz", "receiver_x": 0, "receiver_z": 1, "time": "t"}
    survey = read_survey(FILES["plain"], columns=roles, vertical="elevation")
    assert_allclose(survey.sources, np.column_stack([RX, -RZ]))
    assert survey.sigma is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("a,b", SX, T), "five numeric columns"),
        (table("sx,sy,sz,rx,ry,rz,t", SX, SZ / 3, SZ, RX, 0 * RX, RZ, T), "one vertical plane"),
        (table("sx,sz,rx,rz,t (ms),sigma (s)", SX, SZ, RX, RZ, T, SIGMA), "different units"),
        (table("sx,sz,rx,rz,t,sigma", SX, SZ, RX, RZ, T, np.r_[SIGMA[1:], -1]), "line 37"),
        (b"2\n#x y\n0 0\n1 0\n1\n#s g t\n1 3 0.1\n", "sensor 3"),
        (b"2\n#x y\n0 0\n1 0\n2\n#s g t\n1 2 0.1\n", "breaks off"),
    ],
    ids=range(6),
)
def test_refusals(content, message):
    with pytest.raises(InversionError, match=message):
        read_survey(content)


SGT = b"3 # sensors\n#x y z\n0 0 -1\n0 0 -4\n4 0 -1\n3\n#g s t err valid\n3 1 4 0.1 1\n3 2 5 0.2 1\n1 2 9 0.1 0\n0\n"


def test_sgt():
    survey = read_survey(SGT)
    assert_allclose(
        np.column_stack([survey.sources, survey.receivers, survey.times, survey.sigma]),
        [[0, 1, 4, 1, 4, 0.1], [0, 4, 4, 1, 5, 0.2]],
    )
    assert "line 10" in " ".join(survey.notes) and "refraction" not in " ".join(survey.notes)


def test_reference_surveys(reference):
    arrenaes = read_survey(reference / "crosshole/AM13_data.eas")
    raw = np.loadtxt(reference / "crosshole/AM13_data.eas", skiprows=8)
    assert (np.column_stack([arrenaes.sources, arrenaes.receivers, arrenaes.times, arrenaes.sigma]) == raw).all()
    assert "header is wrong" in arrenaes.notes[0]
    for name, sensors, picks in (("koenigsee", 63, 714), ("example_topo", 56, 641)):
        survey = read_survey(reference / f"sgt/{name}.sgt")
        assert len(survey.times) == picks and f"{sensors} sensors" in " ".join(survey.notes)
        assert "Straight rays do not describe surface refraction" in " ".join(survey.notes)


def test_field_data_are_fetched_once_checked_and_explained_offline(tmp_path, monkeypatch):
    (tmp_path / "survey.csv").write_bytes(FILES["plain"])
    server = http.server.HTTPServer(("127.0.0.1", 0), partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}/survey.csv"
    monkeypatch.setattr(field, "ARRENAES", field.Published("survey.csv", url, "0" * 64))
    with pytest.raises(InversionError, match="checksum"):
        fetch_arrenaes()
    monkeypatch.setattr(
        field, "ARRENAES", field.Published("survey.csv", url, hashlib.sha256(FILES["plain"]).hexdigest())
    )
    assert fetch_arrenaes() == tmp_path / "cache/survey.csv"
    server.shutdown()
    server.server_close()
    assert fetch_arrenaes().read_bytes() == FILES["plain"]
    with pytest.raises(InversionError, match="work offline"):
        fetch_arrenaes(tmp_path / "empty")
    with pytest.raises(InversionError, match="name is not valid"):
        fetch_arrenaes(f"{tmp_path}/a\0b")
    monkeypatch.setattr(field, "ARRENAES", field.Published("other.csv", "http://", "0" * 64))
    with pytest.raises(InversionError, match="the address is wrong"):
        fetch_arrenaes()
