# All cores of this machine, or executor.workers of them.
_target_: pvbench.harness.execution.executors.Executor
name: local
workers: null
time_limit: null # the most seconds that one run may take
