"""Stored results, studies and evaluations, loaded for one reader and made into exhibits."""
