"""From one row, or the fields of a form, to a result and what goes with it."""
