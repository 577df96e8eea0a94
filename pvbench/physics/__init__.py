"""The diode equation and what follows from it."""
