"""Give each of the paper's claims its verdict."""

from itertools import chain

import pandas as pd

from vortex_spectra.paper.claims import asides, main_text, qualitative, supplement
from vortex_spectra.paper.claims.results import MissingResultError, NotApplicableError, Results
from vortex_spectra.studies.product import Section

COLUMNS = ["id", "source", "published", "computed", "tolerance", "verdict", "note", "statement"]
COLUMNS += ["printed", "kind", "as_published", "cause", "setting", "agreement", "difference"]
COLUMNS += ["second_program"]


def judge(
    studies: Section, threshold: float, **tables: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the verdicts, and apart from them the claims that the configuration leaves out."""
    results, judged, apart = Results(tables, studies, threshold), [], []
    for claim in chain(*(part.claims() for part in (main_text, supplement, qualitative, asides))):
        row = {"id": claim.id, "source": claim.source, "statement": claim.statement}
        try:
            verdict = claim.judge(results)
        except NotApplicableError as reason:
            apart.append(row | {"reason": str(reason)})
            continue
        except MissingResultError as reason:
            verdict = {"verdict": "fail", "note": f"The case has no solution. {reason}"}
        except LookupError as lacking:
            # A solver that refuses every case leaves a table without its rows or columns.
            verdict = {"verdict": "fail", "note": f"A result that it needs is missing: {lacking}."}
        row |= {
            "kind": claim.kind,
            "setting": claim.setting,
            "printed": "",
            "cause": "",
            "agreement": "",
        }
        judged.append(row | verdict | {"note": f"{verdict['note']} {claim.setting}".strip()})
    claims = pd.DataFrame(judged, columns=COLUMNS)
    differences = (claims["computed"] - claims["published"]).where(claims["kind"] == "digits")
    return (
        claims.assign(difference=differences),
        pd.DataFrame(apart, columns=["id", "source", "statement", "reason"], dtype="string"),
    )
