"""What the report says. Each section is a function from a `Story` to its blocks."""
