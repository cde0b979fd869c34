# The one page that shows everything.

ABOUT = {"commit": commit(), "configuration": SETTINGS, "own_studies": OWN_STUDIES}
SHOWN, RENDER, MORE = STUDY_RESULTS, "display.report:render", {}
if SETTINGS["paper"]:
    SHOWN = [
        *SHOWN,
        *products.outputs(catalogue.PRODUCTS),
        *rules.claims.output,
        *rules.findings.output,
    ]
    RENDER, MORE = "paper.report:render", {"data": products.data_links(PLAN)}


# Write the page. It reads its inputs itself, so they have no names.
use rule background as report with:
    input:
        SHOWN,
    output:
        report("results/report.html", "../report/page.rst", "Verdicts"),
    log:
        "logs/report.log",
    benchmark:
        "logs/report.tsv"
    params:
        task=PLAN.task(
            RENDER, *sorted(PACKAGE.glob("*/*.j2")), results="results", about=ABOUT, **MORE
        ),
