"""Elimination where the rows share no column, which needs no subtraction."""

import numpy as np

from inversion._svd.elimination import eliminate


def test_rows_that_share_no_column_are_sorted_by_their_largest_entries():
    A = np.array([[0, 1, 0, 0], [0, 0, 0, 0], [2, 0, -5, 0], [0, 0, 0, 3.0]])
    found = eliminate(A)
    assert (found.rows.tolist(), found.columns.tolist()) == ([2, 3, 0], [2, 3, 1])
    assert np.array_equal(found.L @ found.U, A) and not found.rest.any()

    first = eliminate(A, most=1)
    assert first.rows.tolist() == [2] and np.array_equal(first.L @ first.U + first.rest, A)


def test_a_column_that_may_give_no_pivot_stays_in_the_rest():
    found = eliminate(np.array([[1, 9.0], [0, 7]]), stages=(np.array([True, False]),))
    assert (found.U.tolist(), found.rest.tolist()) == ([[1, 9]], [[0, 0], [0, 7]])
