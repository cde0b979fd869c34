"""The parameters at which the paper computes its results, each written once.

A vortex has the couplings β (Higgs to gauge) and ε (gravity). Far out, any background is a cone
with the lapse N = a and the circumferential radius L = b r + c. The fermion has the mass M, the
oscillator frequency ω, the total angular momentum j and the spin label s.
"""

from typing import Any

#: The β of the paper's reference vortex.
BETA = 1
#: The ε of that vortex.
EPSILON = 0.3
#: The cone slope b to which the paper tunes the four vortices of Table II.
FIXED_SLOPE = 0.82
#: The frequency ω on the vortices.
VORTEX_OMEGA = 0.5
#: The ideal cone of the exact benchmark in Table I.
BENCHMARK_CONE = {"a": 0.96, "b": 0.72}
#: The analytic test geometry of Supplement I B, whose core has the radius r_c.
TEST_GEOMETRY = {"a": 0.94, "b": 0.72, "c": 0.35, "r_c": 1.2}
#: The frequency ω in flat space, on that cone and on the test geometry.
TEST_OMEGA = 0.25
#: The Galerkin basis of Table S2, as we infer it from the printed digits: `size` Laguerre functions
#: for each spinor component, with the integrals cut at `r_max`. A `balanced` basis would give one
#: component more functions than the other, to avoid a spurious state.
PAPER_BASIS: dict[str, Any] = {"size": 18, "r_max": 16.5, "balanced": False}
#: The fermion wherever the paper names no other, apart from its ω. `branch` is the sign of E.
FERMION = {"mass": 1, "j": 0.5, "s": 1, "branch": "positive"}

_BENCHMARK = FERMION | {"omega": TEST_OMEGA}
_CORE = _BENCHMARK | {"kind": "regular_core"} | TEST_GEOMETRY
# `resolve: both` is the whole vortex, with neither N nor L replaced by the cone's.
_VORTEX = FERMION | {"kind": "vortex", "winding": 1, "resolve": "both"}
#: For each of the paper's studies in config/config.yaml, the parameters by which `Results.rows`
#: selects the rows for a claim. The claim adds or overrides those that the study scans.
SETTINGS: dict[str, dict[str, Any]] = {
    "flat": _BENCHMARK | {"kind": "minkowski"},
    "cone": _BENCHMARK | {"kind": "cone"} | BENCHMARK_CONE,
    "regular_core": _CORE,
    "paper_basis": _CORE,
    "fixed_cone": _VORTEX | {"b": FIXED_SLOPE, "omega": VORTEX_OMEGA},
    "confinement": _VORTEX | {"beta": BETA, "epsilon": EPSILON},
    "deficit": _VORTEX | {"beta": BETA, "omega": VORTEX_OMEGA},
    "channels": _VORTEX | {"beta": BETA, "epsilon": EPSILON, "omega": VORTEX_OMEGA},
}
