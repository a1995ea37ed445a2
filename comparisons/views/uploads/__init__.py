"""Uploading a table: `preview` is the shape of every such page, whoever sends the table."""
