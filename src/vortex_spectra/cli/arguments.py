"""From the flags of a command to a background and to the arguments of a particle."""

from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.formula import parameter_names
from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import names_in, number_from
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import REQUIRED, checked
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.couplings import COUPLINGS, POTENTIALS
from vortex_spectra.particles.potentials import terms_of
from vortex_spectra.studies.config.reader import parse


def read_values(text: str) -> Any:
    """Read a number, the word all, or a list or a range as a study has them."""
    if text.lstrip().startswith(("{", "[")):
        return parse(text, checks.brief(text))
    return text if text == "all" else number_from(text)


def has_several(values: Mapping[str, Any]) -> bool:
    """Tell whether any value, or any term of a potential, is a list or a range."""
    return any(
        has_several(x)
        if isinstance(x, dict) and (name in POTENTIALS or FORMULA in x)
        else isinstance(x, list | dict)
        for name, x in values.items()
    )


def particle_arguments(kind: type[Particle], args: Namespace) -> dict[str, Any]:
    """Return what was given. The free flags that belong to a potential are taken out of `args`."""
    _leave_to_metric(args)
    given = _given(args, [*kind.parameters, *kind.excluded])
    for name in (name for name, x in kind.parameters.items() if x.takes_formula):
        flags = _given(args, [f"{name}_{term}" for term in terms_of(kind.parameters[name].unit)])
        terms = {flag.removeprefix(f"{name}_"): x for flag, x in flags.items()}
        if kind.parameters[name].domain == "profile" and not _has_a_formula(given.get(name)):
            given |= {name: read_values(given[name])} if name in given else {}
        elif name in given:
            own = [flag for flag in args.free if flag.startswith(f"{name}_")]
            terms |= {flag[len(name) + 1 :]: read_values(args.free.pop(flag)) for flag in own}
            terms[FORMULA] = given[name]
        if terms:
            given[name] = terms
    return given


def _has_a_formula(text: str | None) -> bool:
    return bool(text and not text.lstrip().startswith(("{", "[")) and names_in(text))


def _leave_to_metric(args: Namespace) -> None:
    """Let a flag such as --xi set the parameter of that name in --N or --L, if they have one."""
    texts = _given(args, ["N", "L"]).values()
    for name in parameter_names(*texts) & COUPLINGS.keys():
        if getattr(args, name, None) is not None:
            args.free[name] = getattr(args, name)
            setattr(args, name, None)


def background_from(section: dict[str, Any]) -> Background:
    """Return the one background that a command's flags describe."""
    if has_several(section):
        raise InputError("This command solves one string, and takes no list or range.")
    kind = KINDS[section["kind"]]
    values = {name: x for name, x in section.items() if name in kind.parameters}
    free = {name: x for name, x in section.items() if name not in (*values, "kind")}
    return kind.make(**checked(kind.parameters, values), **free)


def background_section(args: Namespace) -> dict[str, Any]:
    """Return the background as a study would give it."""
    given = _given(args, args.background_flags)
    name = args.kind
    if getattr(args, "metric", None) is not None:
        if given or name not in (None, "table"):
            raise InputError("Give either --metric or the flags of another background, not both.")
        name, given = "table", {"path": args.metric}
    if name is None and "beta" not in given:
        raise InputError(
            "Name a string: --beta with --epsilon or --b, or --metric FILE, or another --kind."
        )
    kind = KINDS[name or "vortex"]
    free = {key: given.pop(key) for key in list(given) if key not in kind.parameters} | args.free
    if free and not kind.check_free:
        known = [key for key in vars(args) if key not in ("free", "species", "background_flags")]
        flag = next(iter(free))
        if flag in known:
            raise InputError(f"The kind {kind.name} takes no {_flag(flag)}. Choose another --kind.")
        fault = unknown("argument", flag, known).rpartition(" The choices")[0]
        raise InputError(f"unrecognized arguments: {_flag(flag)} is an {fault}")
    if kind.exclusive_keys and len(given.keys() & kind.exclusive_keys) != 1:
        flags = " and ".join(map(_flag, kind.exclusive_keys))
        raise InputError(f"Give exactly one of {flags}, as each determines the other.")
    values = {key: x.default for key, x in kind.parameters.items() if x.default is not None} | given
    missing = [_flag(key) for key, value in values.items() if value is REQUIRED]
    if missing:
        raise InputError(f"The kind {kind.name} needs {' and '.join(missing)}.")
    numbers = {key: read_values(x) if isinstance(x, str) else x for key, x in free.items()}
    return {"kind": kind.name} | values | numbers


def _given(args: Namespace, names: list[str]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
