"""Models: the bundled circuits, and any implicit equation."""
