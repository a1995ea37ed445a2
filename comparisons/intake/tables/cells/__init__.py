"""A sheet made upright, with one cell for each thing."""
