"""The tables of an evaluation. Pages and reports share them, and so show the same numbers."""
