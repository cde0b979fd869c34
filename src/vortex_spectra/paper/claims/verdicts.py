"""Judge every claim of the reproduced paper, and collect the verdicts in results/claims.parquet.

A claim is a printed number, error bound or statement. Each judges itself against the tables of a
run, by the rules of `kinds.py`, as "match", "differs" (for a known cause) or "fail".
"""

from itertools import chain

import pandas as pd

from vortex_spectra.paper.claims import main_text, qualitative, slips, supplement
from vortex_spectra.paper.claims.results import MissingResultError, NotApplicableError, Results
from vortex_spectra.studies.product import Section

#: The columns of the table of verdicts. docs/results.md describes them.
COLUMNS = [
    *("id", "source", "published", "computed", "tolerance", "verdict", "note", "statement"),
    *("printed", "kind", "as_published", "cause", "setting", "agreement", "difference"),
    "second_program",
]


def judge(
    studies: Section, threshold: float, **tables: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Judge every claim of the paper against the results of a run.

    Args:
        studies: The configuration of each study.
        threshold: The setting of the Galerkin solver's leakage filter, which one claim is about.
        tables: The tables of the run, named as `Results` describes.

    Returns:
        The table of verdicts, and a table of the claims whose cases are not configured, each with
            the reason. A claim whose case is configured but has no result fails.
    """
    results = Results(tables, studies, threshold)
    judged, not_applicable = [], []
    for claim in chain(*(part.claims() for part in (main_text, supplement, qualitative, slips))):
        row = {"id": claim.id, "source": claim.source, "statement": claim.statement}
        try:
            verdict = claim.judge(results)
        except NotApplicableError as reason:
            not_applicable.append(row | {"reason": str(reason)})
            continue
        except MissingResultError as reason:
            verdict = {"verdict": "fail", "note": f"The case has no solution. {reason}"}
        except LookupError as missing:
            # A solver that refuses every case leaves a table without its rows or columns.
            verdict = {"verdict": "fail", "note": f"A result that it needs is missing: {missing}."}
        row |= {"kind": claim.kind, "setting": claim.setting}
        defaults = {"printed": "", "cause": "", "agreement": ""}
        note = f"{verdict['note']} {claim.setting}".strip()
        judged.append(row | defaults | verdict | {"note": note})
    claims = pd.DataFrame(judged, columns=COLUMNS)
    differences = (claims["computed"] - claims["published"]).where(claims["kind"] == "digits")
    return (
        claims.assign(difference=differences),
        pd.DataFrame(
            not_applicable, columns=["id", "source", "statement", "reason"], dtype="string"
        ),
    )
