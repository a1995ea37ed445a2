"""What the results, evaluation and calculator pages show."""
