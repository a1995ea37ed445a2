"""Benchmarks of the estimators. docs/performance.md has the commands and the figures."""

import os

# Set before NumPy loads: JAGS uses one thread, and so must we for a fair comparison.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
