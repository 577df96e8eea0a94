"""The reference fitter for one I-V curve."""
