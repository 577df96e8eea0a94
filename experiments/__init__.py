"""Each paper's protocol and published values, as data."""
