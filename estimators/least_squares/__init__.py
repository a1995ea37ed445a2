"""Generalised least squares: the one core of the links and of the methods that use covariances."""

from estimators.least_squares.solution import Solution, solve

__all__ = ["Solution", "solve"]
