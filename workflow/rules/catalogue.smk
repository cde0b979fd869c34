# Turn the catalogue of tables and figures into the inputs and labels of their rules.

from vortex_spectra.studies.workflow.provenance import about_run

SECTIONS = {
    "Main text": catalogue.MAIN_TEXT,
    "Supplement": catalogue.SUPPLEMENT,
    "Beyond the paper": catalogue.BEYOND,
}
FIGURE_STAMPS = {
    code: PLAN.stamp(code, "figure.py", code, plots=versions("matplotlib"))
    for code in ("paper.figures", "beyond.figures")
}
TEMPLATE = Path(catalogue.__file__).with_name("report.html.j2")
ABOUT = about_run(SETTINGS) | {"own_studies": OWN_STUDIES}


def data_files(inputs):
    """Spell out the catalogue's paths. A folder stands for a study's batches."""
    return {
        argument: (
            f"results/{path}"
            if path.endswith(".parquet")
            else PLAN.batch_files(*path.split("/")[1:])
        )
        for argument, path in inputs.items()
    }


def product_inputs(kind):
    return lambda wildcards: data_files(catalogue.find(kind, wildcards.name).inputs)


def product_section(kind):
    return lambda wildcards: next(
        section
        for section, listed in SECTIONS.items()
        if catalogue.find(kind, wildcards.name) in listed
    )


def product_labels(kind):
    return lambda wildcards: {"title": catalogue.find(kind, wildcards.name).title}


def product_caption(kind):
    return lambda wildcards: catalogue.find(kind, wildcards.name).caption


def figure_module(wildcards):
    beyond = catalogue.find("figures", wildcards.name) in catalogue.BEYOND
    return "beyond.figures" if beyond else "paper.figures"


def figure_function(wildcards):
    return f"{figure_module(wildcards)}:{wildcards.name}"


def figure_stamp(wildcards):
    return FIGURE_STAMPS[figure_module(wildcards)]
