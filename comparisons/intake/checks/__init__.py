"""A submission before it is sent: what looks wrong, what it changes, and what it must keep."""
