"""Split a CSV, fixed-width or xlsx file into named columns, and parse their cells."""
