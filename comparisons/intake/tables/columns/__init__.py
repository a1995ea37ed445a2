"""The header, and what each column is."""
