# The workers of the Dask scheduler at executor.address.
name: dask
address: ???
