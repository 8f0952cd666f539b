"""Linear inverse theory: d = Gm, with N data and M parameters.

The names below, and those of `inversion.cases`, are the public interface. Underscored modules are not.
"""

from . import cases
from ._bayes.covariance import spatial_covariance
from ._bayes.posterior import BayesianPosterior, bayesian
from ._bent.arrivals import Arrivals, first_arrivals
from ._bent.invert import invert_traveltimes
from ._bent.section import Section, Step
from ._convolution import convolution
from ._errors import AmbiguityError, Caution, InversionError, InversionWarning, Note
from ._estimate import Estimate
from ._fitting.bootstrap import bootstrap_l1
from ._fitting.both_errors import fit_line
from ._fitting.curves import basis, fit_curve
from ._fitting.least_squares import least_squares
from ._fitting.norms import lp_fit, misfit_surface
from ._fitting.polynomials import fit_polynomial
from ._fitting.serial import serial_errors
from ._gravity import gravity_matrix
from ._grid import Grid
from ._iterative.driver import Run
from ._iterative.krylov import cgls, lsqr
from ._iterative.row_action import art, kaczmarz, kaczmarz_path
from ._iterative.simultaneous import cimmino, classic_sirt, landweber, sirt
from ._kernels import depth_matrix, discretise
from ._penalties import derivative, penalty
from ._problem import Problem
from ._readers.archive import load_problem, save_problem
from ._readers.field import fetch_arrenaes
from ._readers.frame import Table
from ._readers.limits import Limits
from ._readers.surveys.reader import read_survey
from ._readers.surveys.survey import Survey
from ._readers.system import read_matrix, read_system
from ._readers.table import read_table
from ._readers.typed import parse_matrix
from ._regularisation.averages import backus_gilbert
from ._regularisation.minimum_length import minimum_length
from ._regularisation.rules import Choice
from ._regularisation.sparse_tikhonov import SparseTikhonov
from ._regularisation.spectrum import Curves
from ._regularisation.support import minimum_support
from ._regularisation.tikhonov import Tikhonov
from ._svd.combinations import describe
from ._svd.decomposition import SVD, svd
from ._teaching import correlated, distance, ellipse, normal_equations, rms, simulate, velocity
from ._tomography.rays import ray_matrix

__all__ = [
    "SVD",
    "AmbiguityError",
    "Arrivals",
    "BayesianPosterior",
    "Caution",
    "Choice",
    "Curves",
    "Estimate",
    "Grid",
    "InversionError",
    "InversionWarning",
    "Limits",
    "Note",
    "Problem",
    "Run",
    "Section",
    "SparseTikhonov",
    "Step",
    "Survey",
    "Table",
    "Tikhonov",
    "art",
    "backus_gilbert",
    "basis",
    "bayesian",
    "bootstrap_l1",
    "cases",
    "cgls",
    "cimmino",
    "classic_sirt",
    "convolution",
    "correlated",
    "depth_matrix",
    "derivative",
    "describe",
    "discretise",
    "distance",
    "ellipse",
    "fetch_arrenaes",
    "first_arrivals",
    "fit_curve",
    "fit_line",
    "fit_polynomial",
    "gravity_matrix",
    "invert_traveltimes",
    "kaczmarz",
    "kaczmarz_path",
    "landweber",
    "least_squares",
    "load_problem",
    "lp_fit",
    "lsqr",
    "minimum_length",
    "minimum_support",
    "misfit_surface",
    "normal_equations",
    "parse_matrix",
    "penalty",
    "ray_matrix",
    "read_matrix",
    "read_survey",
    "read_system",
    "read_table",
    "rms",
    "save_problem",
    "serial_errors",
    "simulate",
    "sirt",
    "spatial_covariance",
    "svd",
    "velocity",
]
