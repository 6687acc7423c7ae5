"""Search for the best design: `proposals` says what to try, `trials` runs it, `found` judges."""
