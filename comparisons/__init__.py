"""Institutes, comparisons, bottles, submissions, evaluations and the record."""

from os.path import join

__path__.append(join(__path__[0], "old_paths"))
