# The workers of the Dask scheduler at executor.address.
_target_: pvbench.harness.execution.executors.Executor
name: dask
address: ???
time_limit: null # the most seconds that one run may take
