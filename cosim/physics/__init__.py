"""Models as plain functions of numbers and small records. They know nothing of scenarios."""
