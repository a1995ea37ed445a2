"""What follows from the models: what is asked and by when, the board, which runs are current."""
