# The verdict on the reproduced paper, and its report.
#
# Each of the paper's equations is derived anew. Each claim, a printed number or statement, is
# compared with the results of the paper's studies, which are its scans. The helpers `plan`, `needs`
# and `code` are explained at the top of common.smk.


rule derivation:
    """Derive the paper's equations with SymPy, and compare each with the printed one."""
    output:
        table="results/equations.parquet",
        csv="results/equations.csv",
    log:
        "logs/derivation.log",
    benchmark:
        "logs/derivation.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("verdict/derivation.py"),
    script:
        "../../scripts/verdict/derivation.py"


# This is apart from `derivation`, since Snakemake would delete the table of a job that fails.
rule equations:
    """Fail the run if a printed equation does not follow, without waiting for the studies."""
    input:
        table=rules.derivation.output.table,
    output:
        text="results/equations.txt",
    log:
        "logs/equations.log",
    benchmark:
        "logs/equations.tsv"
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("verdict/equations.py"),
    script:
        "../../scripts/verdict/equations.py"


# `paper_basis` and `fixed_cone` are studies. Leakage is the weight of a Galerkin state at the edge
# of the interval, and above `threshold` the state is spurious. `as_published` has the vortex's
# numbers under the axis conditions that the paper seems to use. A claim is not applicable if the
# user has changed the parameters of its study.
rule claims:
    """Compare each printed number and statement of the paper with the results."""
    input:
        **{name: study_file(name) for name in paper.STUDIES},
        **{f"{name}_unsolved": study_file(name, "unsolved.parquet") for name in paper.STUDIES},
        paper_basis_leakage="results/studies/paper_basis/leakage.parquet",
        fixed_cone_leakage="results/studies/fixed_cone/leakage.parquet",
        fixed_cone_backgrounds=plan.batch_files("fixed_cone", "background"),
        vortex_checks=rules.vortex_checks.output.table,
        residuals=rules.residuals.output.table,
        convergence=rules.convergence.output.table,
        stability=rules.stability.output.table,
        as_published=rules.as_published.output.numbers,
    output:
        claims=report("results/claims.parquet", "../report/claims.rst", "Verdicts"),
        csv="results/claims.csv",
        not_applicable="results/claims_not_applicable.parquet",
    log:
        "logs/claims.log",
    benchmark:
        "logs/claims.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        studies=plan.some(*paper.STUDIES),
        threshold=config["leakage"]["threshold"],
        code=code("verdict/claims.py"),
    script:
        "../../scripts/verdict/claims.py"


rule report:
    """Write the page with the verdict, and the paper's tables and figures."""
    input:
        [path for name in (*paper.STUDIES, *OWN_STUDIES) for path in results_of(name)],
        files_of(*paper.PRODUCTS),
        claims=rules.claims.output.claims,
        not_applicable=rules.claims.output.not_applicable,
        equations=rules.derivation.output.table,
    output:
        page=report("results/report.html", "../report/page.rst", "Verdicts"),
    log:
        "logs/report.log",
    benchmark:
        "logs/report.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        about=about_the_run,
        commit=current_commit,
        code=code("verdict/paper_report.py"),
    script:
        "../../scripts/verdict/paper_report.py"


# It waits for the report, so that a failed claim is shown there. It stays out of the group
# "summary", since on a cluster its failure would delete the group's outputs, the report included.
rule verdict:
    """State the verdict, and fail the run if a claim or an equation fails."""
    input:
        claims=rules.claims.output.claims,
        not_applicable=rules.claims.output.not_applicable,
        equations=rules.derivation.output.table,
        report=rules.report.output.page,
    output:
        text="results/verdict.txt",
    log:
        "logs/verdict.log",
    benchmark:
        "logs/verdict.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("verdict/verdict.py"),
    script:
        "../../scripts/verdict/verdict.py"


# It has no output, so it runs whenever it is asked for.
rule compare:
    """Fail if our tables or figure data differ, beyond their errors, from our stored copies."""
    input:
        computed=[f"results/{product.path}.csv" for product in paper.PRODUCTS],
        expected=[ROOT / "resources" / "expected" / product.expected for product in paper.PRODUCTS],
    log:
        "logs/compare.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    params:
        code=code("verdict/compare.py"),
    script:
        "../../scripts/verdict/compare.py"
