# The workers of the Dask scheduler at executor.address.
name: dask
address: ???
time_limit: null # the most seconds that one run may take
