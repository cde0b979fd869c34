# Dirac fermions on a self-gravitating cosmic string. See README.md.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/solvers.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/scattering.smk"


if SETTINGS["paper"]:

    include: "workflow/rules/checks.smk"
    include: "workflow/rules/searches.smk"
    include: "workflow/rules/paper.smk"

    rule main_text:
        input:
            products.outputs(catalogue.SECTIONS["Main text"]),

    rule supplement:
        input:
            products.outputs(catalogue.SECTIONS["Supplement"]),

    rule beyond:
        input:
            products.outputs(catalogue.BEYOND),
            rules.findings.output,

    rule smoke:
        input:
            expand(rules.shifts.output, study=catalogue.BENCHMARK_STUDIES),


rule studies:
    input:
        STUDY_RESULTS,


include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        SHOWN,
        rules.report.output,
        ["results/verdict.txt"] * SETTINGS["paper"],


onstart:
    RUN.start()


onsuccess:
    RUN.succeed()


onerror:
    RUN.fail()
