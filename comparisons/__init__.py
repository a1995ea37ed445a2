"""Institutes, comparisons, bottles, submissions, evaluations and the record."""
