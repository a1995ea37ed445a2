"""Which rows are data, and which of them count."""
