"""Views of the SVD page, and the decomposition that they all read."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

import inversion
from pages.ui import controls, state
from pages.ui.data import FROM_FILE, Data, decomposed, fingerprint


@dataclass(frozen=True)
class Analysis:
    data: Data
    parts: inversion.SVD
    kept: int
    fit: inversion.Estimate
    code: str

    @property
    def numbers(self) -> np.ndarray:
        """1, 2, … for the singular values."""
        return np.arange(1.0, len(self.parts.singular_values) + 1)


def analyse(data: Data, *, truncate: bool) -> Analysis:
    problem = data.problem
    if problem.sigma is not None and not problem.noise:
        st.caption("The errors are unequal, so each row of G and d was divided by its σ first.")
        code = data.code if data.code == FROM_FILE else f"{data.code}.whitened()"
        data = replace(
            data, problem=problem.whitened(), key=(data.key, fingerprint(problem.sigma.tobytes())), code=code
        )
        problem = data.problem
    usual = max(problem.G.shape) * float(np.finfo(float).eps)
    hint = "Singular values below this share of the largest count as zero."
    tolerance = controls.log_slider(
        "tolerance", "Rank tolerance", (-15, -1), usual, steps=(1,), also=(0.2, 0.5), help=hint
    )
    parts = decomposed(data, tolerance)
    if not parts.rank:
        raise inversion.InversionError(
            "G has rank 0: every singular value counts as zero. Change G, or lower the tolerance."
        )
    kept = parts.rank
    if truncate:
        kept = controls.slider(
            "truncation", "Truncation (values kept)", 0, parts.rank, parts.rank, where=state.now().top
        )
    code = f"parts = inversion.svd(problem.G{f', tolerance={tolerance!r}' * (tolerance != usual)})"
    code += f"\nfit = parts.solve(problem.d, {kept}, noise=problem.noise)"
    return Analysis(data, parts, kept, parts.solve(problem.d, kept, noise=problem.noise), code)
