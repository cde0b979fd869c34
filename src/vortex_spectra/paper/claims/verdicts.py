"""Give each of the paper's claims its verdict."""

from itertools import chain

import pandas as pd

from vortex_spectra.paper.claims import main_text, qualitative, supplement
from vortex_spectra.paper.claims.results import MissingResultError, NotApplicableError, Results

COLUMNS = ["id", "source", "published", "computed", "tolerance", "verdict", "note"]


def judge(**tables: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the verdicts, and apart from them the claims that the configuration leaves out."""
    results, judged, apart = Results(tables), [], []
    for claim in chain(main_text.claims(), supplement.claims(), qualitative.claims()):
        row = {"id": claim.id, "source": claim.source, "statement": claim.statement}
        try:
            verdict = claim.judge(results)
        except NotApplicableError as reason:
            apart.append(row | {"reason": str(reason)})
            continue
        except MissingResultError as reason:
            verdict = {"verdict": "fail", "note": f"The case has no solution. {reason}"}
        printed = {"published": claim.published, "printed": getattr(claim, "printed", "")}
        judged.append(row | printed | verdict)
    return (
        pd.DataFrame(judged, columns=[*COLUMNS, "statement", "printed"]),
        pd.DataFrame(apart, columns=["id", "source", "statement", "reason"], dtype="string"),
    )
