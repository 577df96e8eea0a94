"""The pvbench command: one module a subcommand."""
