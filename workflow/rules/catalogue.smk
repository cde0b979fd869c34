"""Turn the catalogue of tables and figures into the inputs and labels of their rules."""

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


def data_files(name):
    if name.endswith(".parquet"):
        return f"results/{name}"
    study, _, stage = name.partition("/")
    return PLAN.batch_files(study, stage) if stage else study_file(study)


def product_inputs(kind):
    return lambda wildcards: {
        argument: data_files(name)
        for argument, name in catalogue.find(kind, wildcards.name).inputs.items()
    }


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


def claim_inputs():
    inputs = {"fixed_cone_backgrounds": PLAN.batch_files("fixed_cone", "background")}
    for study in catalogue.PAPER_STUDIES:
        inputs[study] = study_file(study)
        inputs[f"{study}_unsolved"] = study_file(study, "unsolved.parquet")
    for study in ("paper_basis", "fixed_cone"):
        inputs[f"{study}_leakage"] = study_file(study, "leakage.parquet")
    for check in ("vortex_checks", "residuals", "convergence", "stability"):
        inputs[check] = f"results/checks/{check}.parquet"
    return inputs
