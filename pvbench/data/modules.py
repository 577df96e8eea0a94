"""Two modules that many papers model from their datasheets."""

from pvbench.data.datasheet import Datasheet, Noct

# Cárdenas-Bravo et al. 2021, Tables 3 and A1; the NOCT of 47 °C is Kyocera's.
KC200GT = Datasheet(
    isc=8.21, voc=32.9, imp=7.61, vmp=26.3, alpha_isc=3.18e-3, beta_voc=-0.123, cells=54,
    noct=Noct(isc=6.62, voc=29.9, imp=6.13, vmp=23.2, temperature=47), name="kc200gt",
)  # fmt: skip
# Chellaswamy and Ramesh 2016, Table 8; the temperature coefficients are Siemens's.
SM55 = Datasheet(isc=3.45, voc=21.7, imp=3.15, vmp=17.4, alpha_isc=1.2e-3, beta_voc=-0.077, cells=36, name="sm55")
