"""Modules that have moved, at the paths where programs written against a release import them.

The package finds these as its own children. Nothing in KeyComp imports them.
"""
