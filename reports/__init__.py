"""Evaluations as figures and tables; the report, with its review and its files."""

from os.path import join

__path__.append(join(__path__[0], "old_paths"))
