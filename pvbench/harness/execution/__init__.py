"""Running plans: seeded runs, the workers that do them, and the scores of their results."""
