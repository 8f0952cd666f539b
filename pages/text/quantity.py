"""A number with its σ and its unit. Scripts hold this class, and print all its digits."""

from typing import Self


class Quantity(float):
    """It calculates as its value does. `sigma` is None if it has no error bar, and NaN if that is unknown.

    >>> print(Quantity(1.015625, "m/s", sigma=0.03125))
    1.015625 ± 0.03125 m/s
    """

    unit: str
    sigma: float | None

    def __new__(cls, value: float, unit: str = "", sigma: float | None = None) -> Self:
        quantity = super().__new__(cls, value)
        quantity.unit = unit
        quantity.sigma = None if sigma is None else float(sigma)
        return quantity

    def __str__(self) -> str:
        error = "" if self.sigma is None else f" ± {self.sigma}"
        return f"{float(self)}{error} {self.unit}".rstrip()
