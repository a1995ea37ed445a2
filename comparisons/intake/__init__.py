"""Text and files in, results out. Imports no Django."""
