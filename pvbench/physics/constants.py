"""Physical constants (SI 2019) and the standard test conditions."""

BOLTZMANN_EV_PER_K = 1.380649e-23 / 1.602176634e-19
ZERO_CELSIUS_K = 273.15
STC_IRRADIANCE_W_M2 = 1000.0
STC_TEMPERATURE_C = 25.0


def thermal_voltage(temperature: float, cells: int = 1) -> float:
    """Ns·kT/q in V, for cells in series at a temperature in °C."""
    return cells * BOLTZMANN_EV_PER_K * (temperature + ZERO_CELSIUS_K)
