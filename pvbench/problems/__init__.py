"""Models, objectives and bounds, and how they make a Problem."""
