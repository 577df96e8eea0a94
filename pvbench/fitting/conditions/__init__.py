"""One model for many irradiances and temperatures, fitted to curves or to a matrix of key points."""
