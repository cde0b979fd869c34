# Fermions and bosons on a self-gravitating cosmic string. See README.md and docs/workflow.md.
#
# background → galerkin → leakage_filter ┐
#            → pruefer ──────────────────┼→ cross_validation → shifts → tables, figures, claims
#            → second_order ─────────────┘
#
# That chain runs for each study, a named scan in the configuration. A background is a metric,
# and the three solvers on it must agree. common.smk defines `config`, `plan` and the other helpers.
# With `paper: true`, the default, the run also reproduces one paper and judges its claims.

from snakemake.utils import min_version

min_version("9.20")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


# As the first rule, this is the default target, unless a Snakefile that uses ours has its own.
rule all:
    """Build everything that the configuration asks for."""
    input:
        lambda wildcards: [*STUDY_RESULTS, *rules.report.output, *CONCLUSIONS],


include: "workflow/rules/solvers.smk"
include: "workflow/rules/levels.smk"
include: "workflow/rules/scattering.smk"
include: "workflow/rules/equation.smk"
include: "workflow/rules/presentation.smk"


rule studies:
    """Build the results of every study."""
    input:
        STUDY_RESULTS,


if config["paper"]:

    include: "workflow/rules/checks.smk"
    include: "workflow/rules/tables.smk"
    include: "workflow/rules/figures.smk"
    include: "workflow/rules/beyond.smk"
    include: "workflow/rules/verdict.smk"

    rule smoke:
        """Solve the exact benchmarks with all three solvers."""
        input:
            [study_file("flat"), study_file("cone")],

    rule main_text:
        """Build the tables and figures of the paper's main text."""
        input:
            files_of(*paper.MAIN_TEXT),

    rule supplement:
        """Build the tables and figures of the paper's supplement."""
        input:
            files_of(*paper.SUPPLEMENT, *paper.SET_UP),

    rule paper:
        """Build the paper's tables and figures, the verdict and its report."""
        input:
            files_of(*paper.PRODUCTS),
            rules.equations.output,
            rules.report.output,
            rules.verdict.output,

    rule beyond:
        """Build the figures and the findings beyond the paper, and their page."""
        input:
            files_of(*beyond.PRODUCTS),
            rules.findings.output,
            rules.beyond_report.output,

    # What `all` builds beside the studies and the report.
    CONCLUSIONS = [*rules.paper.input, *rules.beyond.input]

else:

    include: "workflow/rules/report.smk"

    CONCLUSIONS = []


# This installs the checks that no result is stale, and provides the three handlers below.
this_run = Run(workflow, config, plan, report=rules.report.output.page)


onstart:
    this_run.start()


onsuccess:
    this_run.succeed()


onerror:
    this_run.fail()
