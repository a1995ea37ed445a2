"""The pages on which a report is written, read, approved and published."""
