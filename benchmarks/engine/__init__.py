"""Benchmarks of the estimators. docs/performance.md has the commands and the figures."""
