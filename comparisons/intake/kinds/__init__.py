"""The kinds of table that users bring, each read whole. Each is a `Layout` and a reader."""
