"""Stage 4: numbers get their units, and curves their conditions."""
