# The newest version of the classic suite.
defaults: [classic_v1]
