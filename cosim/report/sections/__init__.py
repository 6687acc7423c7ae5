"""The sections of the report. Each is a function that yields paragraphs, tables and figures."""
