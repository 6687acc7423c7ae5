"""Read users' files, and write ours safely. Importing this package loads no numpy or pandas."""

from cosim.io.decoding import MAX_BYTES, read_text

__all__ = ["MAX_BYTES", "read_text"]
