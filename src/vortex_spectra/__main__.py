"""`python -m vortex_spectra` is the command `vortex-spectra`."""

import sys

from vortex_spectra.cli import main

sys.exit(main())
