# Your own, such as 'bounds.ideality=[1,2]'; the rest as in auto.
name: custom
coordinates: null
