# The Kyocera KC200GT datasheet, at STC and NOCT.
name: kc200gt
