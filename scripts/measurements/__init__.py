"""One module for each package that the bundled measurements come from."""
