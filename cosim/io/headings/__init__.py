"""Recognise the quantity and the unit that a column's heading names."""
