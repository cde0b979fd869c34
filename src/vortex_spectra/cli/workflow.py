"""The commands that drive the workflow: `reproduce` and `run`."""

import json
import re
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from vortex_spectra.errors import InputError
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.config import load_settings, merge, read_assignment, read_yaml
from vortex_spectra.studies.files import write_text
from vortex_spectra.studies.notices import study_notices

PROGRESS = re.compile(r"\d+ of \d+ steps \(.*\) done|Nothing to be done.*")
#: What a job writes about an expected fault, with the indented lines that follow.
FAULT = re.compile(r"^Error in (?!rule ).*(?:\n  .*)*", re.MULTILINE)


def workflow_folder() -> Path:
    """Return the folder of the Snakefile: inside an installed package, or the checkout's root."""
    package = Path(__file__).parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def reproduce(args: Namespace) -> int:
    status = _execute(args, {}, [])
    if status == 0:
        verdict = (args.directory / "results" / "verdict.txt").read_text(encoding="utf-8")
        print(verdict.replace("results/", f"{args.directory / 'results'}/"), end="")
    return status


def run(args: Namespace) -> int:
    status = _execute(args, read_yaml(args.study) | {"paper": False}, [args.study.parent])
    if status == 0:
        print(
            f"The levels and the figure of each study are in {args.directory / 'results/studies'}."
        )
    return status


def _execute(args: Namespace, overlay: Section, folders: list[Path]) -> int:
    if not re.fullmatch(r"all|[1-9][0-9]*", args.cores):
        raise InputError(f"--cores must be a positive whole number or all, not {args.cores!r}.")
    for assignment in args.config:
        overlay = merge(overlay, read_assignment(assignment))
    settings = load_settings(workflow_folder() / "config" / "config.yaml", overlay, folders)
    _require_readable_tables(settings)
    directory = args.directory.resolve()
    (directory / "logs").mkdir(parents=True, exist_ok=True)
    config = directory / "logs" / "configuration.json"
    write_text(config, json.dumps(settings, indent=1))
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(workflow_folder() / "Snakefile"),
    ]
    command += ["--directory", str(directory), "--configfile", str(config), "--cores", args.cores]
    if args.resume:
        _follow([*command, "--unlock"], directory)
    status, output = _follow([*command, "--keep-going", "--rerun-incomplete"], directory)
    if status:
        print(_explain_failure(output, directory), file=sys.stderr)
        return 1
    for line in study_notices(directory, settings["studies"]):
        print(line, file=sys.stderr)
    return 0


def _require_readable_tables(settings: Section) -> None:
    """A faulty table is bad input, to be refused before any job starts."""
    for study in settings["studies"].values():
        for path in study["background"].get("path", []):
            from vortex_spectra.backgrounds.table.read import read_metric

            read_metric(path)


def _follow(command: list[str], directory: Path) -> tuple[int, str]:
    """Run Snakemake, show only its progress, and keep all that it says in a log."""
    lines, live = [], sys.stderr.isatty()
    with subprocess.Popen(
        command,
        cwd=directory,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        for line in process.stdout or []:
            lines.append(line)
            if progress := PROGRESS.match(line):
                print(progress[0], end="\r" if live else "\n", file=sys.stderr, flush=True)
    print(end="\n" if live else "", file=sys.stderr)
    write_text(directory / "logs" / "snakemake.log", "".join(lines))
    return process.returncode, "".join(lines)


def _explain_failure(output: str, directory: Path) -> str:
    if "cannot be locked" in output:
        return f"{directory} is locked. If no other run is using it, add --resume."
    faults = FAULT.findall(output) or ["The workflow failed."]
    return "\n".join([*faults, f"The whole log is {directory / 'logs' / 'snakemake.log'}."])
