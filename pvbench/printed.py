"""A number as a paper prints it, which stands for everything that rounds to it."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from pvbench.errors import InputError

PLAIN_SIGNS = str.maketrans("−–⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "---+0123456789")
_POWER_OF_TEN = re.compile(r"\s*[×x*·]\s*10\^?[{(]?([-+]?\d+)[})]?$")  # as copied from a paper: 9.86 × 10⁻⁴


@dataclass(frozen=True)
class Printed:
    """
    Attributes:
        text: the digits, whose trailing zeros count.
        scale: what turns the printed unit into SI, such as 1e-6 for µA.
    """

    text: str
    scale: float = 1.0

    def __post_init__(self) -> None:
        vars(self).update(text=_POWER_OF_TEN.sub(r"e\1", str(self.text).strip().translate(PLAIN_SIGNS)))
        try:
            finite = math.isfinite(self.most)
        except (InvalidOperation, ValueError, OverflowError):
            finite = False
        if not finite:
            raise InputError(f"'{self.text}' is not a number. Write it with its printed digits, such as 9.860e-4.")

    @property
    def value(self) -> float:
        return float(self.text) * self.scale

    @property
    def rounding(self) -> float:
        """Half a unit of the last digit."""
        return 0.5 * 10.0 ** int(Decimal(self.text).as_tuple().exponent) * self.scale

    @property
    def least(self) -> float:
        return self.value - self.rounding

    @property
    def most(self) -> float:
        return self.value + self.rounding

    @property
    def digits(self) -> int:
        """The significant ones."""
        return len(Decimal(self.text).as_tuple().digits)

    def shifted(self, power: int) -> "Printed":
        """The same digits, times 10 to this power."""
        return Printed(f"{Decimal(self.text).scaleb(power):e}", self.scale) if power else self

    @property
    def ceiling(self) -> float:
        """No number from here up gives these digits, even if it is cut off, or rounded to fewer and filled with zeros.

        Nobody rounds to fewer than two digits.
        """
        least_digits = max(len(Decimal(self.text).normalize().as_tuple().digits), 2)
        return self.value + self.rounding * max(2, 10 ** (self.digits - least_digits))

    def is_cut_off(self, number: float) -> bool:
        """Whether the number gives these digits only if its other digits are dropped instead of rounded."""
        return self.most < number < self.most + self.rounding

    def may_stand_for(self, least: float, most: float) -> bool:
        """Whether something in the interval gives these digits, in any ordinary way of printing."""
        return self.least <= most and least < self.ceiling

    def meets(self, least: float, most: float) -> bool:
        """Whether something in the interval rounds to this number."""
        return self.least <= most and least <= self.most
