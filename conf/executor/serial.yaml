# One run after another in this process, for debugging.
_target_: pvbench.harness.execution.executors.Executor
name: serial
workers: 1
in_process: true
time_limit: null # the most seconds that one run may take
