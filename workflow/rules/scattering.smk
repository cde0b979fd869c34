# From the backgrounds to the phases and the cross-sections of a scattering study.

import re


# Carry the regular wave out of the core, with one solver over one batch.
use rule background as waves with:
    input:
        backgrounds=PLAN.backgrounds_of_batch,
    output:
        "results/studies/{study}/{table}_{method}/{batch}.parquet",
    log:
        "logs/studies/{study}/{table}_{method}/{batch}.log",
    benchmark:
        "logs/studies/{study}/{table}_{method}/{batch}.tsv"
    params:
        task=PLAN.stage("waves"),


# Fail if the two solvers disagree, and else write the table.
use rule background as phases with:
    input:
        unpack(PLAN.waves),
        backgrounds=PLAN.all_batches("background"),
    output:
        multiext("results/studies/{study}/phases", ".parquet", ".csv"),
        multiext("results/studies/{study}/unsolved", ".parquet", ".csv"),
        "results/studies/{study}/refusals.parquet",
    log:
        "logs/studies/{study}/phases.log",
    benchmark:
        "logs/studies/{study}/phases.tsv"
    wildcard_constraints:
        study="|".join(map(re.escape, PLAN.with_table("phases"))) or "(?!)",
    params:
        task=PLAN.stage("scattering"),


# A study of levels has unsolved cases and refusals too.
ruleorder: phases > shifts > cross_validation


use rule background as cross_section with:
    input:
        unpack(PLAN.waves),
        backgrounds=PLAN.all_batches("background"),
    output:
        multiext("results/studies/{study}/{table}", ".parquet", ".csv"),
        multiext("results/studies/{study}/{table}_unsolved", ".parquet", ".csv"),
        "results/studies/{study}/{table}_refusals.parquet",
    log:
        "logs/studies/{study}/{table}.log",
    benchmark:
        "logs/studies/{study}/{table}.tsv"
    wildcard_constraints:
        table="cross_section",
    params:
        task=PLAN.stage("scattering"),


# Draw the cross-section against the angle.
use rule background as cross_section_figure with:
    input:
        results="results/studies/{study}/{table}.parquet",
    output:
        "results/studies/{study}/{table}.pdf",
        report("results/studies/{study}/{table}.png", **IN_REPORT),
    log:
        "logs/studies/{study}/{table}_figure.log",
    benchmark:
        "logs/studies/{study}/{table}_figure.tsv"
    wildcard_constraints:
        table="cross_section",
    params:
        task=PLAN.presentation("display.plot:study_figure"),


STUDY_RESULTS += [
    *expand(rules.phases.output, study=PLAN.with_table("phases")),
    *expand(
        [*rules.cross_section.output, *rules.cross_section_figure.output],
        study=PLAN.with_table("cross_section"),
        table="cross_section",
    ),
]
