"""A user's own code: finding it, telling its versions apart, and sending it to workers."""
