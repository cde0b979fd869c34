"""Plan the jobs of each study: its batches, its files, and the settings that each job gets.

A study is a named scan in the configuration. A case is one combination of its parameters' values,
and a batch is a run of cases that one job solves. The backgrounds (the metrics) are solved once, in
batches of their own. A study's files lie in results/studies/NAME/, with the batches of each stage
in a folder, such as pruefer/0.parquet.

The rules in workflow/rules/ use the methods of `Plan` as their inputs and parameters. Snakemake
calls a method that takes `wildcards` once for each job, with such values as `wildcards.study` and
`wildcards.batch`.
"""

import os
from collections.abc import Callable, Iterable
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.particles.kinds import SECTIONS
from vortex_spectra.pipeline.receipt import file_hash
from vortex_spectra.studies import cases
from vortex_spectra.studies.config.claim import file_of
from vortex_spectra.studies.product import Section, sections

#: A function of a job's wildcards, which Snakemake calls to get an input or a parameter.
Lookup = Callable[[Any], Any]
#: The keys of a study that say what its cases are, and how closely to solve them.
CASES = ("background", *SECTIONS, "equation", "levels", "tol")
#: A cross-section sums some dozens of partial waves, so its batches are this much smaller.
CROSS_SECTION_COST = 5


def study_file(study: str, name: str = "levels.parquet") -> str:
    """Return the path of one of a study's results."""
    return f"results/studies/{study}/{name}"


class Plan:
    """What the rules ask about the studies of a validated configuration."""

    def __init__(self, config: Section) -> None:
        self.studies = config["studies"]
        #: For each study, and each folder of its batches, the numbers that each batch holds.
        self.batches = {
            name: _batches_by_folder(x, config["batch_size"]) for name, x in self.studies.items()
        }

    # The inputs of rules.

    def batch_files(self, study: str, folder: str) -> list[str]:
        """Return the file of each batch in one of a study's folders, such as `pruefer`."""
        count = len(self.batches[study][folder])
        return [study_file(study, f"{folder}/{i}.parquet") for i in range(count)]

    def all_batches(self, folder: str) -> Lookup:
        """Return a lookup of the `batch_files` in this folder, for the study of each job."""
        return lambda wildcards: self.batch_files(wildcards.study, folder)

    def backgrounds_of_batch(self, wildcards: Any) -> list[str]:
        """Return the files of those batches of backgrounds that a job's batch of cases needs."""
        study, batches = wildcards.study, self.case_batches(wildcards)
        case_count, background_count = batches[-1].stop, self.batches[study]["background"][-1].stop
        # Cases are numbered with the background as the slow index.
        cases_on_each = case_count // background_count
        batch = batches[int(wildcards.batch)]
        first, last = batch[0] // cases_on_each, batch[-1] // cases_on_each
        return [
            study_file(study, f"background/{i}.parquet")
            for i, backgrounds in enumerate(self.batches[study]["background"])
            if backgrounds.start <= last and backgrounds.stop > first
        ]

    def observables_if_asked(self, wildcards: Any) -> list[str]:
        """Return the file of the study's observables, or none if it asks for none."""
        is_asked = self.studies[wildcards.study]["observables"]
        return [study_file(wildcards.study, "observables.parquet")] if is_asked else []

    def tables(self, wildcards: Any) -> list[str]:
        """Return the study's levels, or its phases and any cross-sections."""
        names = cases.tables(self.studies[wildcards.study])
        return [study_file(wildcards.study, f"{name}.parquet") for name in names]

    def table_of_figure(self, wildcards: Any) -> str:
        """Return the table that a figure draws: the levels or phases, or the cross-sections."""
        if wildcards.figure == "cross_section":
            return study_file(wildcards.study, "cross_section.parquet")
        return self.tables(wildcards)[0]

    def unsolved(self, wildcards: Any) -> list[str]:
        """Return the file of the unsolved cases for each of the study's `tables`."""
        names = [
            cases.side_table(x, "unsolved") for x in cases.tables(self.studies[wildcards.study])
        ]
        return [study_file(wildcards.study, f"{name}.parquet") for name in names]

    def results(self, name: str, is_presented: bool) -> list[str]:
        """Return a study's final files, with figures and LaTeX if it `is_presented`."""
        study, files = self.studies[name], []
        for table in cases.tables(study):
            unsolved, warnings, refusals = (
                cases.side_table(table, x) for x in ("unsolved", "warnings", "refusals")
            )
            for stem in (table, unsolved, warnings):
                files += [f"{stem}.parquet", f"{stem}.csv"]
            files += [f"{refusals}.parquet"]
            if table == "levels":
                files += [
                    "ends.parquet" if cases.is_equation(study) else "cross_validation.parquet"
                ]
            if is_presented:
                figure = table if table == "cross_section" else "figure"
                files += [f"{table}.tex", f"{figure}.pdf", f"{figure}.png"]
        if study["wavefunctions"]:
            files += ["wavefunctions.parquet", "densities.pdf", "densities.png"]
        if study.get("claims"):
            files += ["claims.parquet", "claims.csv"]
        if any(claim["formula"] for claim in study.get("claims", ())):
            files += ["claims.pdf", "claims.png"]
        return [study_file(name, file) for file in files]

    def with_method(self, method: str) -> list[str]:
        """Return the names of the studies that run this solver."""
        return [name for name, study in self.studies.items() if method in cases.methods(study)]

    def with_table(self, table: str) -> list[str]:
        """Return the names of the studies that have this table of results."""
        return [name for name, study in self.studies.items() if table in cases.tables(study)]

    # The parameters of rules.

    def part(self, *keys: str) -> Lookup:
        """Return a lookup of these keys of a job's study. Other keys then do not rerun the job."""

        def settings(wildcards: Any) -> Section:
            chosen = {key: x for key, x in self.studies[wildcards.study].items() if key in keys}
            return cases.of_table(chosen, wildcards.get("table"))

        return settings

    def part_for_figure(self, wildcards: Any) -> Section:
        """Return the `plot` options for a study's main figure, and none for its second."""
        is_first = wildcards.figure == "figure"
        return {"plot": self.studies[wildcards.study]["plot"] if is_first else None}

    def study(self, name: str) -> Section:
        """Return the part of a study's configuration on which its levels depend."""
        return {key: x for key, x in self.studies[name].items() if key in (*CASES, "galerkin")}

    def some(self, *names: str) -> dict[str, Section]:
        """Return that part of the configuration for several studies, by name."""
        return {name: self.study(name) for name in names}

    def case_batches(self, wildcards: Any) -> list[range]:
        """Return the range of case numbers in each batch of the table that a job works on."""
        table = wildcards.get("table") or cases.tables(self.studies[wildcards.study])[0]
        # Every study has the Pruefer solver, and all its solvers have the same batches.
        return self.batches[wildcards.study]["pruefer" if table == "levels" else f"{table}_pruefer"]

    def cases_in_batch(self, wildcards: Any) -> list[int]:
        """Return the number of the batch's first case, and of the first one after it."""
        batch = self.case_batches(wildcards)[int(wildcards.batch)]
        return [batch.start, batch.stop]

    def backgrounds_in_batch(self, wildcards: Any) -> list[int]:
        """Return the number of the batch's first background, and of the first one after it."""
        batch = self.batches[wildcards.study]["background"][int(wildcards.batch)]
        return [batch.start, batch.stop]

    def table_hashes(self, wildcards: Any) -> dict[str, str | None]:
        """Return the hash of each metric table that the study reads.

        It is None for a table that a rule has yet to make. Snakemake asks again before the job.
        """
        paths = metric_files(self.studies[wildcards.study]["background"])
        return {path: file_hash(path) for path in paths}

    def printed_hashes(self, wildcards: Any) -> dict[str, str | None]:
        """Return the hash of each printed table that the study's claims name."""
        return {path: file_hash(path) for path in printed_files(self.studies[wildcards.study])}


def metric_files(background: Section) -> list[str]:
    """Return the path of each tabulated metric that a study's `background` names, once."""
    paths = []
    for section in sections(background):
        for key in KINDS[section["kind"]].files:
            paths += section[key]
    return list(dict.fromkeys(paths))


def printed_files(study: Section) -> list[str]:
    """Return the path of each table of printed values that a study's claims name, once."""
    return list(dict.fromkeys(filter(None, map(file_of, study["claims"]))))


def usable_as_inputs(paths: list[str], rules: Iterable[Any]) -> list[str]:
    """Return those of a user's files that can be a rule's input, spelt as Snakemake needs them.

    A path with a brace is left out, as Snakemake would take that for a wildcard. A file that one
    of the `rules` makes gets its relative path, as Snakemake matches paths as texts.
    """
    usable = []
    for path in paths:
        if "{" not in path:
            relative = os.path.relpath(path)
            usable.append(relative if any(rule.is_producer(relative) for rule in rules) else path)
    return usable


def _batches_by_folder(study: Section, size: int) -> dict[str, list[range]]:
    """Return the batches of each stage of a study, as ranges, by the name of the stage's folder.

    `size` is the configuration's `batch_size`, the most cases that one job solves.
    """
    batches = {"background": cases.background_batches(study, size)} if "background" in study else {}
    for table in cases.tables(study):
        folders = [x if table == "levels" else f"{table}_{x}" for x in cases.methods(study)]
        if study["observables"]:
            folders.append("observables")
        largest = max(size // CROSS_SECTION_COST, 1) if table == "cross_section" else size
        batches |= dict.fromkeys(folders, cases.case_batches(cases.of_table(study, table), largest))
    return batches
