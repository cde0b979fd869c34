"""What people look at: the plot style, the figures and tables of a study, and the report."""

import os
from importlib.util import find_spec

# A notebook exports its backend to every program that it starts, and matplotlib will not load if
# that is not installed there. Our figures need no backend.
if "matplotlib_inline" in os.environ.get("MPLBACKEND", "") and not find_spec("matplotlib_inline"):
    del os.environ["MPLBACKEND"]
