"""The eleven NIST StRD linear sets: seven from their files, and four that follow from their published definitions."""

from dataclasses import dataclass, replace

import numpy as np

import inversion

FILES = ("Norris", "Pontius", "NoInt1", "Filip", "Longley", "Wampler1", "Wampler4")
NAMES = sorted((*FILES, "NoInt2", "Wampler2", "Wampler3", "Wampler5"))


@dataclass
class Certified:
    x: np.ndarray
    y: np.ndarray
    model: np.ndarray
    std: np.ndarray
    intercept: bool = True

    @property
    def degree(self):
        return len(self.model) - self.intercept

    @property
    def G(self):
        if self.x.ndim == 2:
            return np.column_stack([np.ones(len(self.y)), self.x])
        return self.x[:, None] ** np.arange(1 - self.intercept, self.degree + 1)

    def fit(self):
        if self.x.ndim == 2:
            return inversion.least_squares(self.G, self.y)
        return inversion.fit_polynomial(self.x, self.y, self.degree, intercept=self.intercept)


def load(folder, name):
    if name in FILES:
        lines = (folder / "nist" / f"{name}.dat").read_text().splitlines()
        values = np.array(
            [line.split()[1:] for line in lines[30:60] if line.strip()[:2] in [f"B{k}" for k in range(10)]], float
        )
        table = np.loadtxt(lines[60:])
        return Certified(np.squeeze(table[:, 1:]), table[:, 0], *values.T, not name.startswith("NoInt"))
    if name == "NoInt2":  # Σxy/Σx² = 56/77, with a residual sum of squares of 3/11
        return Certified(
            np.array([4.0, 5, 6]), np.array([3.0, 4, 4]), np.array([8 / 11]), np.sqrt([3 / 22 / 77]), False
        )
    exact, noisy = load(folder, "Wampler1"), load(folder, "Wampler4")
    if name == "Wampler2":
        y = [sum(int(x) ** k * 10 ** (5 - k) for k in range(6)) / 10**5 for x in exact.x]
        return replace(exact, y=np.array(y), model=np.array([1, 0.1, 0.01, 0.001, 0.0001, 0.00001]))
    # Wampler3, 4 and 5 add 1, 100 and 10000 times one residual vector to Wampler1.
    times = 1 if name == "Wampler3" else 10000
    return replace(noisy, y=exact.y + (noisy.y - exact.y) / 100 * times, std=noisy.std / 100 * times)


def digits(values, certified):
    """The correct digits of the worst entry, from 0 to 15; the error is absolute where the certified value is 0."""
    errors = np.abs(values - certified) / np.where(certified == 0, 1, np.abs(certified))
    return float(np.clip(-np.log10(max(errors.max(), 1e-15)), 0, 15))
