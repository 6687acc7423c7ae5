"""Write the manual's list of codes: `python -m cosim.diagnostics docs/warnings.md`."""

import sys
from pathlib import Path

from cosim.diagnostics.reference import reference_page

if len(sys.argv) != 2:
    sys.exit(__doc__)
Path(sys.argv[1]).write_text(reference_page(), encoding="utf-8", newline="\n")
