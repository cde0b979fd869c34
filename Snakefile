# The Dirac oscillator on a self-gravitating cosmic string. See README.md.

from snakemake.utils import min_version

min_version("9.0")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/backgrounds.smk"
include: "workflow/rules/solvers.smk"
include: "workflow/rules/validation.smk"


if SETTINGS["paper"]:

    include: "workflow/rules/catalogue.smk"
    include: "workflow/rules/checks.smk"
    include: "workflow/rules/searches.smk"
    include: "workflow/rules/presentation.smk"
    include: "workflow/rules/report.smk"

    rule main_text:
        input:
            products(catalogue.MAIN_TEXT),

    rule supplement:
        input:
            products(catalogue.SUPPLEMENT),

    rule beyond:
        input:
            products(catalogue.BEYOND),
            rules.findings.output,

    rule smoke:
        input:
            expand(rules.cross_validation.output, study=catalogue.BENCHMARK_STUDIES),


rule studies:
    input:
        expand(rules.cross_validation.output, study=SETTINGS["studies"]),
        expand(rules.study_figure.output, study=OWN_STUDIES),


rule all:
    default_target: True
    input:
        rules.studies.input,
        branch(SETTINGS["paper"], then=paper_products),


onstart:
    PLAN.remove_spare_batches()
    keep_one_timer(workflow.scheduler)


onsuccess:
    print_notices()


onerror:
    warn_of_old_results()
