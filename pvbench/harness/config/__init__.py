"""From a command's overrides to checked plans, through Hydra."""
