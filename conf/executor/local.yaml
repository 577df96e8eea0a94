# All cores of this machine, or executor.workers of them.
name: local
workers: null
