"""The pages from results to adopted reference values, and the calculator."""
