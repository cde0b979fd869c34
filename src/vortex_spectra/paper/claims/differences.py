"""Why some printed numbers differ from converged ones. docs/differences.md has the evidence."""

from vortex_spectra.paper.claims.kinds import Difference

SHOOTING = Difference(
    3e-9, "The last digits are the paper's own shooting error, which it gives as a few 1e-9."
)
MATCHING = Difference(
    4e-10, "The last digits are the paper's own matching error, which it bounds by 4e-10."
)
CONSTANT = Difference(
    1e-4, "The paper's vortex backgrounds are good to about 1e-4, and ours to 1e-10."
)
SHIFT = Difference(
    0.01, "An error of 1e-4 in the paper's a moves a shift by 0.01 percentage points."
)
RAW_ENERGY = Difference(
    1e-5,
    "The column is headed E/a but holds E, with which it is compared. "
    "What remains comes from the paper's less accurate background.",
)
WEAK_FIELD = Difference(
    0.4, "The converged vortex follows the weak-field estimate more closely than printed."
)
