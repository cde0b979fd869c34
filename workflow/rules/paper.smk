# The paper's tables and figures, which call no solver, and the verdicts on its claims.

TABLES, FIGURES = products.Products(PLAN, "tables"), products.Products(PLAN, "figures")


# Write one table as Parquet, CSV and LaTeX.
use rule background as table with:
    input:
        unpack(TABLES.inputs),
    output:
        "results/tables/{name}.parquet",
        report("results/tables/{name}.csv", **TABLES.in_report),
        "results/tables/{name}.tex",
    log:
        "logs/tables/{name}.log",
    benchmark:
        "logs/tables/{name}.tsv"
    params:
        task=TABLES.task,
        caption=TABLES.caption,


# Draw one figure as PDF and PNG.
use rule background as figure with:
    input:
        unpack(FIGURES.inputs),
    output:
        "results/figures/{name}.pdf",
        report("results/figures/{name}.png", **FIGURES.in_report),
    log:
        "logs/figures/{name}.log",
    benchmark:
        "logs/figures/{name}.tsv"
    params:
        task=FIGURES.task,
        caption=FIGURES.caption,


# Set each printed number and statement against the results.
use rule background as claims with:
    input:
        **products.data_files(PLAN, catalogue.CLAIM_INPUTS),
    output:
        report("results/claims.parquet", "../report/claims.rst", "Verdicts"),
        "results/claims_not_applicable.parquet",
    log:
        "logs/claims.log",
    benchmark:
        "logs/claims.tsv"
    params:
        task=PLAN.task(
            "paper.claims.verdicts:judge",
            studies=PLAN.some(catalogue.PAPER_STUDIES),
            **SETTINGS["leakage"],
        ),


# Fail the run if a claim fails. In a group that would take the report with it.
use rule background as verdict with:
    input:
        claims=rules.claims.output[0],
        after=ancient("results/report.html"),
    output:
        "results/verdict.txt",
    log:
        "logs/verdict.log",
    benchmark:
        "logs/verdict.tsv"
    group:
        lambda wildcards: None
    params:
        task=PLAN.task("paper.summary:require_no_failure"),
