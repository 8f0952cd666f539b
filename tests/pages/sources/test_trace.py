"""An uploaded trace, its wavelet, and where that has its time zero."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from inversion import InversionError, cases
from pages.sources.measured import sampling, trace, wavelets

from ...apps import control, script_agrees, sound, upload, visit, words
from ...serving import VIEWS

T = 0.004 * np.arange(30)
CAUSAL, CENTRED = np.array([1, 0.5, -0.2, 0.1]), np.array([-0.2, 1, -0.2])
SPIKE = np.eye(30)[10]
"""At 0.04 s."""


def table(name, **columns):
    rows = max(map(len, columns.values()))
    cells = [[f"{value:.10g}".replace("nan", "") for value in column] + [""] * rows for column in columns.values()]
    lines = [",".join(columns), *(",".join(column[row] for column in cells) for row in range(rows))]
    return name, "\n".join(lines).encode()


def recorded(wavelet, zero=0):
    return np.convolve(SPIKE, wavelet)[zero : zero + 30]


def opened(*files, address="regularisation?case=measured"):
    return upload(visit(address), *files)


def model_of(app):
    """By the view's script, with hardly any damping."""
    app.query_params["damping"] = "1e-9"
    app.pills[0].set_value("Python").run()
    variables = {}
    exec(app.code[0].value, variables)
    return variables["result"].fit.model


def test_G_convolves_for_any_time_zero():
    random = np.random.default_rng(0)
    for length in range(1, 9):
        wavelet, model = random.normal(size=length), random.normal(size=30)
        centred = trace.convolved(T, model, None, wavelet, (length - 1) // 2, {}).G
        assert_allclose(centred @ model, signal.convolve(model, wavelet, "same"), atol=1e-14)
        late = trace.convolved(T, model, None, wavelet, -2, {}).G
        assert_allclose(late @ model, signal.lfilter([0, 0, *wavelet], 1, model), atol=1e-14)


def test_rounded_times_are_even():
    assert sampling.even_step(np.round(np.arange(301) / 300, 4), "t") == pytest.approx(1 / 300)


@pytest.mark.parametrize(
    ("times", "kind"),
    [
        ([0, 1, 1, 2], "repeated_time"),
        ([0, 1, 3], "gap"),
        (np.delete(T, [7, 8, 20]), "gap"),
        (np.delete(np.arange(5000.0), 1), "gap"),
        ([0, 1, 2.4, 3, 4], "uneven"),
        (np.arange(100) ** 1.01, "uneven"),
        ([0, 1, 2, 2.5, 3, 4, 5], "uneven"),
    ],
)
def test_a_fault_in_the_times_is_named(times, kind):
    with pytest.raises(InversionError) as refusal:
        sampling.even_step(np.array(times, dtype=float), "t")
    assert refusal.value.kind == kind


@pytest.mark.parametrize("width", [24, 40, 60])
def test_the_first_guess_of_the_width_is_near(width):
    assert 4 * wavelets.main_period(cases.trace(width=width).with_noise(0.01).d) == pytest.approx(width, rel=0.3)


TRACE = table("a.csv", time=T, trace=recorded(CAUSAL))
WAYS = {
    "a shorter column": [table("a.csv", time=T, trace=recorded(CAUSAL), wavelet=CAUSAL)],
    "a centred column": [table("a.csv", time=T, trace=recorded(CENTRED, 1), wavelet=CENTRED)],
    "a padded column": [table("a.csv", time=T, trace=recorded(CENTRED, 1), wavelet=[*CENTRED, *np.zeros(27)])],
    "a file of values": [TRACE, ("b.txt", b"1\n0.5\n-0.2\n0.1\n")],
    "a file with times": [table("a.csv", t=T, amp=recorded(CAUSAL, 1)), table("b.csv", t=T[:4] - 0.004, amp=CAUSAL)],
    "a late response": [table("a.csv", t=T, amp=recorded([0, *CAUSAL])), table("b.csv", t=T[1:5], response=CAUSAL)],
    "a file as long": [table("wavelet.csv", t=T, amp=[*CAUSAL, *np.zeros(26)]), TRACE],
}


@pytest.mark.parametrize(
    "way",
    ["a file with times", *(pytest.param(way, marks=pytest.mark.exhaustive) for way in WAYS if "times" not in way)],
)
def test_the_reflection_comes_back_at_its_time(way):
    app = opened(*WAYS[way])
    assert control(app, "Physics").value == "trace" and control(app, "Wavelet").value == "given"
    assert_allclose(model_of(app)[:-1], SPIKE[:-1], atol=1e-6)


@pytest.mark.exhaustive
def test_a_wrong_time_zero_shifts_the_model_as_the_page_says():
    app = opened(*WAYS["a centred column"])
    sound(control(app, "Time zero").set_value("first").run())
    assert "the model is shifted by −0.004" in words(app)
    app.query_params["damping"] = "0.01"
    app.pills[0].set_value("Python").run()
    variables = {}
    exec(app.code[0].value, variables)
    assert T[variables["result"].fit.model.argmax()] == pytest.approx(0.036)


FAULTS = {
    "There is a gap": [table("a.csv", time=T, trace=np.where(SPIKE, np.nan, 1.0))],
    "sampling is uneven": [table("a.csv", time=T**2, trace=SPIKE)],
    "trace is all zeros": [table("a.csv", time=T, trace=0 * T)],
    "is all zeros, so the trace": [table("a.csv", time=T, trace=SPIKE, wavelet=0 * T)],
    "has a gap on line 3": [table("a.csv", time=T, trace=SPIKE, wavelet=[1, np.nan, 2])],
    "40 samples against 30": [TRACE, table("wavelet.csv", time=0.004 * np.arange(40), amplitude=np.ones(40))],
    "sampled every 0.002, but the trace every 0.004": [TRACE, table("b.csv", time=T[:4] / 2, wavelet=CAUSAL)],
    "between two samples": [TRACE, table("b.csv", time=T[:4] - 0.002, wavelet=CAUSAL)],
    "further from its time zero": [TRACE, table("b.csv", time=T[:4] + 4, wavelet=CAUSAL)],
    "order is unclear": [table("a.csv", time=T[::-1], trace=SPIKE, wavelet=CAUSAL)],
}


@pytest.mark.exhaustive
@pytest.mark.parametrize("cause", FAULTS)
def test_bad_input_names_its_cause(cause):
    assert cause in opened(*FAULTS[cause]).error[0].value.replace("\\", "")


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", ["svd_analysis", "regularisation", "iterative_methods"])
def test_every_view_opens_a_trace_that_came_with_its_wavelet(page):
    app = opened(TRACE, table("wavelet.csv", value=CAUSAL), address=page)
    assert control(app, "Case").value == "measured"
    for view in sorted(set(VIEWS[page]) - {"large", "zigzag", "deblur"}):
        app.query_params["view"] = view
        assert not sound(app.run()).error, view


@pytest.mark.exhaustive
def test_a_wavelet_from_a_formula_is_that_of_the_preset():
    problem = cases.trace(50, "ringing", width=40, decay=32)
    app = opened(table("a.csv", time=problem.x, trace=problem.d))
    app.query_params.update(wavelet="ringing", width="40", decay="32", spiky="1", sparsity="1e-7")
    assert_allclose(model_of(sound(app.run())), problem.truth, atol=1e-5)
    script_agrees(app)
