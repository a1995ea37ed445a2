"""The formulas that an evaluation used. They restate `estimators/`, and tests compute from them."""
