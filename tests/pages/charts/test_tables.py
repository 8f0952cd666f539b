"""Arrow's own reader gets back what was packed."""

import numpy as np
import pytest

from pages.charts.tables import pack, unpack

WORDS = ["", "é\n", "a longer label, m₁", "<b>"]


@pytest.mark.parametrize("rows", [0, 1, 2, 3, 9, 64, 70_000])
@pytest.mark.parametrize("seed", range(6))
def test_a_table_comes_back_whole(rows, seed):
    random = np.random.default_rng(seed)
    makers = [
        lambda: random.choice([np.nan, -np.inf, 1e-310, 1 / 3, 5412345.6789], rows),
        lambda: random.standard_normal((rows, 2))[::-1, 1],
        lambda: random.integers(-(2**40), 2**40, rows),
        lambda: random.random(rows).astype(np.float32),
        lambda: random.random(rows).astype(">f8"),
        lambda: random.choice(WORDS, rows),
    ]
    for _ in range(2):  # the second table meets the first one's envelope
        columns = {f"c{at}": makers[(seed + 2 * at + at // 3) % 6]() for at in range(1 + seed)}
        table = unpack(pack(columns))
        table.validate(full=True)
        assert sorted(table.column_names) == sorted(columns)
        for name, values in columns.items():
            np.testing.assert_array_equal(table[name].to_pylist(), values)


def test_columns_of_different_lengths_are_refused():
    with pytest.raises(ValueError):
        pack({"x": [1.0, 2.0], "y": [1.0]})


@pytest.mark.parametrize("seed", range(60))
def test_any_mixture_of_text_and_numbers_is_a_valid_table(seed):
    random = np.random.default_rng(seed)
    rows, longest = seed % 6 * random.choice([1, 7]), random.choice([0, 3, 900])

    def column():
        if random.random() < 0.4:
            return random.normal(size=rows)
        words = ["".join(random.choice(list("a ε−🌍"), random.integers(longest + 1))) for _ in range(rows)]
        return np.array(words, dtype=object)

    columns = {name: column() for name in "abcd"}
    table = unpack(pack(columns))
    table.validate(full=True)
    assert table.to_pydict() == {name: values.tolist() for name, values in columns.items()}
