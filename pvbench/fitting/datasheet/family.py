"""The physical circuits that match a datasheet's key points. There is one for each nNsVth in a range."""

from pvbench.data.datasheet import Datasheet, Rating
from pvbench.errors import InputError
from pvbench.fitting.datasheet import exact_circuits
from pvbench.physics.constants import STC_TEMPERATURE_C, thermal_voltage
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.limits.derived import LEAST_VOC_EXPONENT, MOST_SHUNT, MOST_VOC_EXPONENT


class Family:
    """
    Attributes:
        least, most: the range of nNsVth, in V, in which both resistances are positive.
    """

    def __init__(self, sheet: Datasheet) -> None:
        current, voltage = sheet.imp / sheet.isc, sheet.vmp / sheet.voc
        shares = f"Imp is {current:.1%} of Isc and Vmp is {voltage:.1%} of Voc"
        if min(current, voltage) <= 0.5:
            raise InputError(f"{shares}, but a diode's curve has both above 50%. Check the values and their units.")
        self._rated, self._thermal_voltage = rated_of(sheet), thermal_voltage(STC_TEMPERATURE_C, sheet.cells)
        self.least, most_shunt = sheet.voc / MOST_VOC_EXPONENT, MOST_SHUNT * sheet.voc / sheet.isc
        if not exact_circuits.is_physical(self._rated, self.least, most_shunt):
            raise InputError(
                f"{shares}. So sharp a knee would need a negative resistance. Check the values for a misprint."
            )
        highest = sheet.voc / LEAST_VOC_EXPONENT
        self.most = exact_circuits.largest_physical_nNsVth(self._rated, self.least, highest, most_shunt)

    def reaches(self, alpha_isc: float, beta_voc: float) -> bool:
        """Whether some circuit has so steep a dVoc/dT, in V/K, under De Soto's law with silicon's band gap."""
        steepest = exact_circuits.circuit_with(self._rated, self.most)
        return bool(exact_circuits.voc_slope(steepest, alpha_isc, SILICON_GAP_EV) <= beta_voc)

    def parameters(self, nNsVth: float) -> dict[str, float]:
        """As the laws name them."""
        circuit = exact_circuits.circuit_with(self._rated, nNsVth)
        return {
            "photocurrent_ref": circuit.photocurrent,
            "saturation_current_ref": circuit.saturation_current[0],
            "ideality_ref": nNsVth / self._thermal_voltage,
            "resistance_series_ref": circuit.resistance_series,
            "resistance_shunt_ref": circuit.resistance_shunt,
        }


def rated_of(rating: Rating) -> exact_circuits.Rated:
    return rating.isc, rating.voc, rating.imp, rating.vmp
