"""Gather the findings of each question into one table.

A study that the user has changed yields the findings that it still can.
"""

import pandas as pd

from vortex_spectra.beyond.boundary import findings as boundary
from vortex_spectra.beyond.finding import Finding
from vortex_spectra.beyond.ladder import findings as ladder
from vortex_spectra.beyond.limits import findings as limits
from vortex_spectra.beyond.mechanism import findings as mechanism
from vortex_spectra.beyond.mechanism.parts import split_shifts
from vortex_spectra.beyond.momentum import findings as momentum
from vortex_spectra.beyond.non_abelian import findings as non_abelian
from vortex_spectra.beyond.offset import findings as offset
from vortex_spectra.beyond.probes import findings as probes
from vortex_spectra.beyond.sign_change import findings as sign_change
from vortex_spectra.beyond.validity import findings as validity
from vortex_spectra.beyond.winding import findings as winding
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import whole_strings


def collect(studies: Section, **tables: pd.DataFrame) -> pd.DataFrame:
    """`tables` holds the levels of each study and the result of each search, by name."""
    whole = {name: whole_strings(tables[name]) for name in studies}
    parts = split_shifts(tables["mechanism"], studies["mechanism"])
    topics = {
        "sign_change": [
            *sign_change.zeros(tables["crossings"]),
            *sign_change.excited_levels(whole["sign_change"]),
        ],
        "mechanism": mechanism.contributions(parts, studies["mechanism"], tables["first_order"]),
        "offset": offset.outside_the_core(tables["offset"]),
        "limits": [
            *limits.both_limits(whole["limits"], studies["limits"]),
            *limits.overshoots(tables["maxima"]),
        ],
        "validity": validity.contours(whole["validity"], studies["validity"]),
        "winding": [
            *winding.shifts(whole["winding"], studies["winding"]),
            *winding.critical_couplings(tables["critical"]),
        ],
        "boundary": [
            *boundary.core_level(whole["flux_tube"]),
            *boundary.slow_limit(whole["thin_limit"]),
        ],
        "momentum": momentum.flat_band(whole["momentum"]),
        "ladder": ladder.first_modes(tables["thresholds"]),
        "non_abelian": non_abelian.collect(
            tables["non_abelian"], tables["matched"], studies["non_abelian"]
        ),
        "probes": probes.collect(tables["fixed_cone"], tables["probes"], tables["phase_zeros"]),
    }
    rows = [(*finding, topic) for topic, findings in topics.items() for finding in findings]
    return pd.DataFrame(rows, columns=[*Finding._fields, "topic"]).drop_duplicates("id")
