"""From sheets to rows: finding the header, and which column is which."""
