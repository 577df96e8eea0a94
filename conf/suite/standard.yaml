# The newest version of the standard suite.
defaults: [standard_v2]
