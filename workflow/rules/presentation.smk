# The tables and the figures. None of them calls a solver.


rule table:
    """Write one table as Parquet, CSV and LaTeX."""
    input:
        unpack(product_inputs("tables")),
        stamp=PLAN.stamp("tables", "table.py", "paper.tables"),
    output:
        parquet="results/tables/{name}.parquet",
        csv=report(
            "results/tables/{name}.csv",
            caption="../report/product.rst",
            category=product_section("tables"),
            labels=product_labels("tables"),
        ),
        tex="results/tables/{name}.tex",
    log:
        "logs/tables/{name}.log",
    benchmark:
        "logs/tables/{name}.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(400),
        runtime=retried(5),
    params:
        function="paper.tables:{name}",
        caption=product_caption("tables"),
    script:
        "../../scripts/table.py"


rule figure:
    """Draw one figure as PDF and PNG."""
    input:
        unpack(product_inputs("figures")),
        stamp=figure_stamp,
    output:
        "results/figures/{name}.pdf",
        report(
            "results/figures/{name}.png",
            caption="../report/product.rst",
            category=product_section("figures"),
            labels=product_labels("figures"),
        ),
    log:
        "logs/figures/{name}.log",
    benchmark:
        "logs/figures/{name}.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(5),
    params:
        function=figure_function,
        caption=product_caption("figures"),
    script:
        "../../scripts/figure.py"
