"""Files as people save them. Tables are in `cosim.io.tables.table`, which needs pandas."""

from cosim.io.decoding import MAX_BYTES, read_text

__all__ = ["MAX_BYTES", "read_text"]
