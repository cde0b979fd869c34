# From the solvers' output to the levels of a study, and to its figures and tables.

IN_REPORT = dict(
    caption="../report/study.rst", category="Your studies", labels={"study": "{study}"}
)


# Reject Galerkin states that lean on the boundary.
use rule background as leakage_filter with:
    input:
        candidates=PLAN.all_batches("galerkin"),
    output:
        "results/studies/{study}/leakage.parquet",
    log:
        "logs/studies/{study}/leakage_filter.log",
    benchmark:
        "logs/studies/{study}/leakage_filter.tsv"
    params:
        task=PLAN.task("studies.stages.leakage:compute", **SETTINGS["leakage"]),


# Fail if the solvers disagree.
use rule background as cross_validation with:
    input:
        galerkin=rules.leakage_filter.output,
        pruefer=PLAN.all_batches("pruefer"),
        second_order=PLAN.all_batches("second_order"),
    output:
        comparison="results/studies/{study}/cross_validation.parquet",
        refusals="results/studies/{study}/refusals.parquet",
    log:
        "logs/studies/{study}/cross_validation.log",
    benchmark:
        "logs/studies/{study}/cross_validation.tsv"
    params:
        task=PLAN.stage("cross_validation"),


# Measure the states of the confirmed levels.
use rule background as observables with:
    input:
        comparison=rules.cross_validation.output.comparison,
        backgrounds=PLAN.all_batches("background"),
    output:
        "results/studies/{study}/observables.parquet",
    log:
        "logs/studies/{study}/observables.log",
    benchmark:
        "logs/studies/{study}/observables.tsv"
    params:
        task=PLAN.stage("observables"),


# Add the inherited errors and the cone's levels.
use rule background as shifts with:
    input:
        unpack(PLAN.observables),
        **rules.cross_validation.output,
        backgrounds=PLAN.all_batches("background"),
    output:
        levels="results/studies/{study}/levels.parquet",
        others=[
            study_file("{study}", x) for x in ("unsolved.parquet", "levels.csv", "unsolved.csv")
        ],
    log:
        "logs/studies/{study}/shifts.log",
    benchmark:
        "logs/studies/{study}/shifts.tsv"
    params:
        task=PLAN.stage("shifts"),


# Tabulate the state of every level.
use rule background as wavefunctions with:
    input:
        backgrounds=PLAN.all_batches("background"),
        levels=rules.shifts.output.levels,
    output:
        "results/studies/{study}/wavefunctions.parquet",
    log:
        "logs/studies/{study}/wavefunctions.log",
    benchmark:
        "logs/studies/{study}/wavefunctions.tsv"
    params:
        task=PLAN.stage("wavefunctions"),


# Draw the levels or the phases as curves or as a map.
use rule background as study_figure with:
    input:
        results=PLAN.main_table,
    output:
        "results/studies/{study}/figure.pdf",
        report("results/studies/{study}/figure.png", **IN_REPORT),
    log:
        "logs/studies/{study}/figure.log",
    benchmark:
        "logs/studies/{study}/figure.tsv"
    params:
        task=PLAN.presentation("display.plot:study_figure", "plot"),


# Draw the densities.
use rule background as study_densities with:
    input:
        states=rules.wavefunctions.output,
    output:
        multiext("results/studies/{study}/densities", ".pdf", ".png"),
    log:
        "logs/studies/{study}/densities.log",
    benchmark:
        "logs/studies/{study}/densities.tsv"
    params:
        task=PLAN.presentation("display.states:densities"),


# Round the results to their errors, in LaTeX.
use rule background as study_table with:
    input:
        results="results/studies/{study}/{table}.parquet",
    output:
        "results/studies/{study}/{table}.tex",
    log:
        "logs/studies/{study}/{table}_table.log",
    benchmark:
        "logs/studies/{study}/{table}_table.tsv"
    params:
        task=PLAN.presentation("display.study_table:latex", "table", "observables"),


STUDY_RESULTS = [
    *expand(
        [*rules.cross_validation.output, *rules.shifts.output], study=PLAN.with_table("levels")
    ),
    *expand(rules.study_figure.output, study=OWN_STUDIES),
    *(study_file(x, f"{table}.tex") for x in OWN_STUDIES for table in tables(PLAN.studies[x])),
    *expand(
        [*rules.wavefunctions.output, *rules.study_densities.output],
        study=[name for name, study in PLAN.studies.items() if study["wavefunctions"]],
    ),
]
