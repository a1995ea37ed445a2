"""Each change to a report as a plain function: check, change, record, notify."""
