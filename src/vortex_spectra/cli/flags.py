"""Turn the flags of a command into a study, which the configuration's model then checks.

A study is the mapping that a YAML file would hold, with a section for the background and one for
the particle. Every value stays text here, as it does in that file. `args` is the result of
`parser.parse`.
"""

from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.cli.parser import WAVE_LISTS, flag_of
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.particles.potentials import with_terms
from vortex_spectra.studies.config.load import locate_files, validated
from vortex_spectra.studies.config.model import BackgroundOnly, Study
from vortex_spectra.studies.config.reader import parse
from vortex_spectra.studies.config.values import spelt_out
from vortex_spectra.studies.product import Section

HEADING = "The flags are not valid."


def study_from(args: Namespace) -> Section:
    """Return the validated study that the flags of `levels`, `chiral` or `phases` describe."""
    undeclared = dict(args.undeclared)
    data: Section = {args.particle_class.section: _particle(args, undeclared), "tol": args.tol}
    data["background"] = _background(args, undeclared)
    if args.particle_class.is_bound:
        data["levels"] = args.levels
        data["observables"] = [name for word in args.observables for name in word.split(",")]
        data["wavefunctions"] = bool(args.wavefunctions or args.densities)
    study: Section = validated(Study, data, HEADING, _flag_at).model_dump()
    locate_files(study["background"], [], "--metric")
    return study


def background_from(args: Namespace) -> Section:
    """Return the validated `background` of a study, from the flags of `vortex`."""
    data = {"background": _background(args, dict(args.undeclared))}
    background: Section = validated(BackgroundOnly, data, HEADING, _flag_at).background
    return background


def _particle(args: Namespace, undeclared: dict[str, str]) -> Section:
    """Return the particle's section, and take its formulas' parameters out of `undeclared`."""
    # The excluded ones are passed on, so that the model can say why they do not apply.
    parameters = args.particle_class.excluded | args.particle_class.parameters
    lists = {} if args.particle_class.is_bound else WAVE_LISTS
    section = _values(args, {k: x for k, x in with_terms(parameters).items() if k not in lists})
    section |= {name: _joined(words) for name in lists if (words := getattr(args, name))}
    if "angles" in section and "j" in section:
        raise InputError("The cross-section at --angles sums over j. Leave --j out.")
    for name in (name for name, parameter in parameters.items() if parameter.takes_formula):
        # --vector-coulomb is a term, and --vector-depth a parameter of the potential's formula.
        terms = _pop_with_prefix(section, f"{name}_")
        if name in section:
            terms |= {k: _read(x) for k, x in _pop_with_prefix(undeclared, f"{name}_").items()}
        if terms:
            section[name] = ({FORMULA: section[name]} if name in section else {}) | terms
    return section


def _background(args: Namespace, undeclared: dict[str, str]) -> Section:
    """Return the background's section. `undeclared` flags must be parameters of its formulas."""
    section = _values(args, args.background_parameters)
    if not (args.kind or "path" in section or "beta" in section):
        raise InputError(
            "Name a string: --beta with --epsilon or --b, or --metric FILE, or another --kind."
        )
    kind = args.kind or ("table" if "path" in section else "vortex")
    # The model would refuse such a flag too, but could suggest only the background's own keys.
    if undeclared and not KINDS[kind].check_free:
        flag, flags = flag_of(next(iter(undeclared))), [flag_of(name) for name in vars(args)]
        hint = unknown("flag", flag, flags).partition(" The choices")[0]
        raise InputError(f"{hint} See 'vortex-spectra {args.command} --help'.")
    return {"kind": kind} | section | {name: _read(text) for name, text in undeclared.items()}


def _values(args: Namespace, parameters: dict[str, Parameter]) -> Section:
    """Return the parameters whose flags were given. A number may be a list or a range."""
    return {
        name: _read(text) if parameter.is_continuous or parameter.domain == "discrete" else text
        for name, parameter in parameters.items()
        if (text := getattr(args, name)) is not None
    }


def _read(text: str) -> Any:
    """Read a list or a range as YAML. Any other value stays text."""
    return parse(text, brief(text)) if text.lstrip().startswith(("{", "[")) else text


def _joined(words: Iterable[str]) -> list[Any]:
    """Join the values of a flag that may be repeated. Each has commas, or is a list or a range."""
    values: list[Any] = []
    for value in map(_read, words):
        values += filter(None, value.split(",")) if isinstance(value, str) else spelt_out(value)
    return values


def _pop_with_prefix(values: Section, prefix: str) -> Section:
    """Take the entries whose names start with `prefix` out of `values`, and drop that prefix."""
    names = [name for name in values if name.startswith(prefix)]
    return {name.removeprefix(prefix): values.pop(name) for name in names}


def _flag_at(location: Sequence[Any]) -> str:
    """Name the flag behind a place in the study, such as ("oscillator", "vector", "coulomb")."""
    if len(location) > 1:
        return flag_of(str(location[1]))
    if location and location[0] in ("levels", "tol", "angles"):
        return flag_of(location[0])
    return "the background" if "background" in location else "the particle"
