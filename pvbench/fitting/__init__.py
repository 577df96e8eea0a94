"""The reference fitters and the certified bound."""
