# One run after another in this process, for debugging.
name: serial
workers: 1
