"""Give each of the paper's claims its verdict."""

from itertools import chain

import pandas as pd

from vortex_spectra.paper.claims import main_text, qualitative, supplement
from vortex_spectra.paper.claims.results import MissingResultError, NotApplicableError, Results
from vortex_spectra.studies.product import Section

COLUMNS = ["id", "source", "published", "computed", "tolerance", "verdict", "note", "statement"]
COLUMNS += ["printed", "kind", "as_published", "cause", "setting", "agreement", "difference"]


def judge(
    studies: Section, threshold: float, **tables: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the verdicts, and apart from them the claims that the configuration leaves out."""
    results, judged, apart = Results(tables, studies, threshold), [], []
    for claim in chain(main_text.claims(), supplement.claims(), qualitative.claims()):
        row = {"id": claim.id, "source": claim.source, "statement": claim.statement}
        try:
            verdict = claim.judge(results)
        except NotApplicableError as reason:
            apart.append(row | {"reason": str(reason)})
            continue
        except MissingResultError as reason:
            verdict = {"verdict": "fail", "note": f"The case has no solution. {reason}"}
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
