"""One module for each way to a reference value. `estimators.registry` lists them."""
