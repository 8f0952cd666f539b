"""A good call of every public function and method, for the sweeps in test_every_call.py and test_labels.py.

Calls are made from the signatures: an argument gets its value from `values`, by its name. So a new function or argument
joins the sweeps by itself, and one with a new kind of required argument needs only a line there.
"""

import dataclasses
import functools
import inspect
import io
import typing
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import inversion
from inversion import InversionError, cases

N, M = 7, 4
GRID = inversion.Grid([0, 1, 3], [0, 2, 3])
TABLE = b"x,d,sigma\n1,2,1\n2,3,1\n3,5,2\n"
SURVEY = b"source x,source z,receiver x,receiver z,time\n0,1,9,1,5\n0,2,9,3,6\n0,4,9,2,7\n"


def values():
    """Fresh arguments. The matrices hold small whole numbers, which every dtype stores exactly."""
    random = np.random.default_rng(13)
    G = random.integers(0, 4, (N, M)) + 3.0 * np.eye(N, M)
    differences = np.diff(np.eye(M), axis=0)
    return {
        "G": G,
        "d": G @ [1, 2, 4, 3] + random.normal(size=N),
        "x": np.arange(N) ** 1.5,
        "sigma": random.uniform(0.5, 2, N),
        "weights": random.uniform(0.5, 2, N),
        "covariance": 3 * np.eye(N) + np.eye(N, k=1) + np.eye(N, k=-1),
        "operator": differences,
        "total_variation": 2 * differences,
        "equality": (np.array([[1.0, 1, 0, 0], [0, 1, 0, 2]]), np.array([3.0, 7])),
        "through": (np.array([0.0, 20]), np.array([1.0, 9])),
        "bounds": (np.array([1.5, 0, 0, 0]), np.array([9, 9, 3.5, 9])),
        "at": G[:2].copy(),
        "z": np.array([0, 1, 3, 7.0]),
        "cells": np.array([0, 2, 3, 1]),
        "cell_weights": np.array([1, 0.5, 2, 0.25]),
        "threshold": 2.0,
        "grid": GRID,
        "draw": np.cos(np.arange(N)),
        "sources": np.column_stack([np.zeros(N), random.uniform(0, 3, N)]),
        "receivers": np.column_stack([np.full(N, 3.0), random.uniform(0, 3, N)]),
        "stations": np.column_stack([np.arange(N) / 2, np.full(N, -0.5)]),
        **{name: random.uniform(1, 2, M) for name in ("reference", "start", "truth", "model", "coefficients")},
        **{"prior_mean": np.arange(1.0, M + 1), "scale": 2.0},
        **{name: random.uniform(1, 2, N) for name in ("a", "b", "slowness", "std")},
        **{name: np.array([0.5, 1, 2]) for name in ("x_edges", "z_edges", "first", "second", "values")},
        **{"damping": 0.5, "level": 0.5, "noise": 0.5, "correlation": 0.5, "p": 1.5, "rule": "gcv"},
        **{"degree": 2, "order": 1, "count": 2, "steps": 3, "index": 1, "draws": 3, "samples": 8},
    }


def saved():
    target = io.BytesIO()
    inversion.save_problem(cases.line(), target)
    return target.getvalue()


def special(name, usual):
    """Arguments that this callable always gets, and those that mean something else to it; None leaves one out."""
    pair = np.array([1.0, 2])
    always = {
        "ellipse": lambda: {"centre": pair, "covariance": np.array([[2.0, 1], [1, 3]])},
        "convolution": lambda: {"kernel": np.array([1.0, 3, 2]), "shape": 5},
        "depth_matrix": lambda: {"edges": usual["z"], "depths": np.array([2, 0.5, 7])},
        "discretise": lambda: {"kernel": np.hypot, "edges": usual["z"]},
        "first_arrivals": lambda: {"slowness": usual["truth"]},
        "invert_traveltimes": lambda: {"survey": inversion.read_survey(SURVEY), "rays": "straight", "iterations": 1},
        "misfit_surface": lambda: {"G": usual["G"][:, :2].copy()},
        "penalty": lambda: {"grid": usual["z"], "steepness": 1},
        "Problem.penalty": lambda: {"steepness": 1},
        "Problem.from_rays": lambda: {"truth": usual["truth"]},
        "simulate": lambda: {"estimate": OWNERS["Estimate"](usual), "sigma": usual["sigma"]},
        "Estimate.propagate": lambda: {"sigma": usual["sigma"]},
        "spatial_covariance": lambda: {"where": usual["x"], "length": 2.0},
        "bayesian": lambda: {"sigma": usual["sigma"], "prior_covariance": 2 * np.eye(M) + 1},
        "basis": lambda: {"periods": np.array([5.0]), "steps": np.array([4.0])},
        "fit_curve": lambda: {"periods": np.array([5.0]), "steps": np.array([4.0])},
        "fit_line": lambda: {"sigma_x": usual["weights"]},
        "serial_errors": lambda: {"estimate": inversion.fit_polynomial(np.arange(12), np.arange(12) % 5, 1)},
        "minimum_support": lambda: {"damping": 0.5},
        "cases.blocks": lambda: {"name": "S2"},
        "parse_matrix": lambda: {"text": "1 2\n3 4"},
        "read_table": lambda: {"source": TABLE},
        "read_matrix": lambda: {"source": b"1 2\n3 4\n"},
        "read_survey": lambda: {"source": SURVEY},
        "load_problem": lambda: {"source": saved()},
        "save_problem": lambda: {"problem": cases.line(), "target": io.BytesIO()},
        "Table.problem": lambda: {"x": "x", "d": "d"},
        "Table.complete": lambda: {"names": ["x", "d"]},
        "Table.label": lambda: {"name": "x"},
        "Table.sigma": lambda: {"name": "sigma"},
    }.get(name, dict)()
    if "curves" in parameters(name):
        always["curves"] = OWNERS[name.partition(".")[0]](usual).curves()
    otherwise = {}
    if name in ("derivative", "penalty", "Problem.penalty"):
        otherwise = {"weights": pair}
    if name == "serial_errors":
        otherwise = {"x": np.arange(12.0)[::-1].copy()}
    if name == "first_arrivals":
        otherwise = {"surface": np.array([[0, -0.01], [1, -1], [2, -0.01], [3, 0], [4, 0]])}
    if name == "invert_traveltimes":
        otherwise = {"sigma": np.array([0.1, 0.2, 0.3]), "grid": None, "start": None, "relative_error": 0.1}
    if name in ("kaczmarz", "art"):
        otherwise = {"order": "random"}
    if name in ("art", "classic_sirt", "lp_fit"):
        otherwise["covariance"] = np.diag(np.arange(1.0, N + 1))
    if name.startswith(("cases.", "read_", "Table.", "Survey.")):
        otherwise = dict.fromkeys(usual)
    if name == "cases.forward_and_back":
        otherwise["model"] = np.array([1.0, 0, 2])
    return always, otherwise


OWNERS = {
    "BayesianPosterior": lambda given: inversion.bayesian(
        given["G"], given["d"], given["sigma"], prior_covariance=np.eye(M)
    ),
    "Estimate": lambda given: inversion.least_squares(given["G"], given["d"], given["sigma"]),
    "Problem": lambda given: inversion.Problem(given["G"], given["d"], given["sigma"], grid=GRID),
    "Run": lambda given: inversion.cgls(given["G"], given["d"], 2, keep="all"),
    "SVD": lambda given: inversion.svd(given["G"]),
    "SparseTikhonov": lambda given: inversion.SparseTikhonov(given["G"], given["d"], given["sigma"]),
    "SparseEstimate": lambda given: OWNERS["SparseTikhonov"](given).solve(0.5),
    "Survey": lambda given: inversion.read_survey(SURVEY),
    "Table": lambda given: inversion.read_table(TABLE),
    "Tikhonov": lambda given: inversion.Tikhonov(given["G"], given["d"], given["sigma"]),
}
"""How to get an object whose methods are to be called."""

CONSTRUCTED = ("Grid", "Problem", "SparseTikhonov", "Tikhonov")
NEEDS_THE_NETWORK = "fetch_arrenaes"


def _names():
    for name in inversion.__all__:
        thing = getattr(inversion, name)
        if name in CONSTRUCTED or (inspect.isfunction(thing) and name != NEEDS_THE_NETWORK):
            yield name
        if name in OWNERS:
            yield from (f"{name}.{method}" for method in dir(thing) if _is_method(thing, method))
    yield from ("SparseEstimate.point_spread", "SparseEstimate.sample_maps")
    yield from (f"cases.{name}" for name in cases.__all__)


def _is_method(owner, name):
    member = getattr(owner, name)
    return name[0] != "_" and (inspect.isfunction(member) or inspect.ismethod(member))


NAMES = list(_names())


def find(name, given=None):
    owner, _, member = name.rpartition(".")
    if owner in OWNERS:
        return getattr(OWNERS[owner](given or values()), member)
    if name == "read_system":
        return functools.partial(inversion.read_system, b"1 2\n3 4\n5 7\n", b"1\n2\n3\n")
    return getattr(cases if owner else inversion, member)


@functools.cache
def parameters(name):
    """Whether each argument is required, by name; those behind a typed ** too."""
    found = {}
    for one in inspect.signature(find(name)).parameters.values():
        if one.kind is one.VAR_KEYWORD:
            for options in typing.get_args(one.annotation):
                found |= dict.fromkeys(options.__annotations__, False)
        elif one.kind is not one.VAR_POSITIONAL:
            found[one.name] = one.default is one.empty
    return found


def arguments(name, extra=None):
    """The fewest arguments that make a good call, with `extra` among them; None when `extra` has no value to try."""
    usual = values()
    always, otherwise = special(name, usual)
    pool, wanted = usual | otherwise | always, parameters(name)
    chosen = {key: pool[key] for key, required in wanted.items() if required} | always
    if extra is None or extra in chosen:
        return chosen
    if pool.get(extra) is None:
        return None
    chosen[extra] = pool[extra]
    if extra == "covariance":
        chosen.pop("sigma", None)
    if name == "bayesian" and extra == "operator":
        del chosen["prior_covariance"]
    if name == "backus_gilbert" and extra in ("covariance", "weights", "noise"):
        chosen["sigma"] = None
    if extra == "equality" and name in ("cgls", "lsqr", "SparseTikhonov"):
        chosen["equality_weight"] = 2.0
    if extra in ("sources", "receivers"):
        chosen |= {"sources": pool["sources"], "receivers": pool["receivers"]}
    return chosen


def variants(name):
    """None for the shortest call, then each optional argument that has a value to try."""
    shortest = arguments(name)
    return [None, *(extra for extra in parameters(name) if extra not in shortest and arguments(name, extra))]


def arrays(value):
    """Every array that holds a part of an argument."""
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple | list):
        for part in value:
            yield from arrays(part)
    elif isinstance(value, dict):
        yield from arrays(list(value.values()))
    elif sparse.issparse(value):
        yield from arrays([part for part in vars(value).values() if getattr(part, "dtype", None) != np.dtype(object)])


def contents(result, depth=0):
    """All that a caller can read from a result, lazy fields included, as plain nested values."""
    if isinstance(result, LinearOperator):
        return result @ np.eye(result.shape[1])
    if sparse.issparse(result):
        return result.toarray()
    if isinstance(result, np.ndarray | pd.DataFrame):
        return np.array(result)
    if isinstance(result, Mapping):
        return {key: contents(value, depth) for key, value in result.items()}
    if isinstance(result, tuple | list):
        return dict(enumerate(contents(part, depth) for part in result))
    if isinstance(result, str) or not type(result).__module__.startswith("inversion") or depth > 2:
        return result
    fields = [field.name for field in dataclasses.fields(result)] if dataclasses.is_dataclass(result) else []
    found = {}
    for name in sorted({*dir(result), *fields}):
        try:
            if name[0] != "_" and not callable(member := getattr(result, name)):
                found[name] = contents(member, depth + 1)
        except InversionError as error:
            found[name] = error.kind
    if isinstance(result, inversion.Tikhonov | inversion.SparseTikhonov):
        found["solve"] = contents(result.solve(0.5), depth + 1)
        found["bounded"] = result.solve(0.5, bounds=(0, 3)).model
    if type(result).__name__ == "Sweep":
        found["solve"] = result.at(0.5).solve(0.5).model
    if isinstance(result, inversion.SVD):
        found["solve"] = contents(result.solve(np.arange(len(result.U))), depth + 1)
    return found


def assert_same(found, expected, where):
    if isinstance(expected, dict):
        assert list(found) == list(expected), where
        for key in expected:
            assert_same(found[key], expected[key], f"{where}, {key}")
    elif np.asarray(expected).dtype.kind == "f":
        np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-8, err_msg=where)
    else:
        np.testing.assert_array_equal(found, expected, err_msg=where)
