"""How a printed value, ours and their difference are shown together."""

import math
from collections.abc import Mapping

from pvbench.analysis.rendering.tables import Shown
from pvbench.printed import Printed
from pvbench.reproduction.verdicts import Verdict

# A relative difference below this changes no conclusion that a reader would draw from a paper's table.
SMALL_DIFFERENCE = 0.005
_LEAST_DIGITS = 3


def relative_difference(printed: Printed, ours: float) -> float:
    """(ours − printed)/|printed|, or NaN where that has no meaning."""
    return (ours - printed.value) / abs(printed.value) if printed.value and ours is not None else math.nan


def size_of(printed: Printed, verdict: Verdict) -> str:
    """For a value that differs: ``small`` or ``matters``."""
    if verdict.verdict != "differs":
        return ""
    return "small" if abs(relative_difference(printed, verdict.ours)) < SMALL_DIFFERENCE else "matters"


def like_printed(printed: Printed, ours: float, least_digits: int = 0) -> float:
    """Our value, which a page shows in ordinary notation, in the printed one's unit and with at least its digits."""
    if ours is None or not math.isfinite(ours):
        return ours
    scaled, digits = ours / printed.scale, max(printed.digits, least_digits, _LEAST_DIGITS)
    if scaled == round(scaled) and abs(scaled) < 10**digits:
        return Shown(ours, f"{scaled:.0f}")
    mantissa, exponent = f"{scaled:.{digits - 1}e}".split("e")
    is_plain = -2 <= int(exponent) < digits
    return Shown(ours, f"{scaled:.{digits - 1 - int(exponent)}f}" if is_plain else f"{mantissa}e{int(exponent)}")


def verdict_cell(printed: Printed, verdict: Verdict) -> str | None:
    """The verdict in a word or two. A value that cannot be compared has none."""
    if verdict.verdict == "not_comparable":
        return None
    difference = relative_difference(printed, verdict.ours)
    if (
        verdict.verdict == "reproduced"
        and abs(difference) >= SMALL_DIFFERENCE
        and not printed.meets(verdict.ours, verdict.ours)
    ):
        return "within our spread"
    if verdict.verdict != "differs" or not math.isfinite(difference):
        return verdict.verdict
    size = f"×{verdict.ours / printed.value:.3g}" if difference > 1 else f"{100 * difference:+.2g} %"
    return f"near, {size}" if size_of(printed, verdict) == "small" else f"differs, {size}"


def note_on_stand_ins(verdicts: Mapping[str, Verdict]) -> str:
    """One note for a table's caption, in place of a mark under each value that cannot be compared."""
    reasons = [verdict.reason for verdict in verdicts.values() if verdict.verdict == "not_comparable"]
    if not reasons:
        return ""
    which = "These values" if len(reasons) == len(verdicts) else "Values without a verdict"
    return f" {which} cannot be compared directly. {' '.join(dict.fromkeys(reasons))}"
