"""The configuration, as a Pydantic model. config/README.md explains each key.

A *study* is a background and a particle, or a typed equation, with lists of values for their
parameters. Each combination of the values is a *case*, and a *batch* of cases is one job of the
workflow. `values.py` reads the single parameters, and this module checks them against each other.
"""

import re
from collections.abc import Collection
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    create_model,
    field_validator,
    model_serializer,
    model_validator,
)

from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks, limits
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.observables.names import checked_names
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.kinds import SECTIONS
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.config.background import read_background
from vortex_spectra.studies.config.claim import Claim
from vortex_spectra.studies.config.equation import read_equation, require_symbols_used
from vortex_spectra.studies.config.values import (
    Number,
    Rows,
    Section,
    Whole,
    read_angles,
    section_model,
    without_removed,
)
from vortex_spectra.studies.stages.leakage import THRESHOLD
from vortex_spectra.studies.tables import columns

#: A study's name, which becomes a folder and part of a wildcard's pattern.
NAME = re.compile(r"[^\W_](?:[\w .+-]{0,78}\w)?")
#: The levels of an equation, unless the study says how many.
EQUATION_LEVELS = 3

Tolerance = Annotated[Number, AfterValidator(partial(checks.tolerance, "tol"))]


#: A particle's `excluded` parameters are read too, so that it can refuse them with a reason.
_PARTICLE_MODELS = {
    key: section_model(key, kind.excluded | kind.parameters) for key, kind in SECTIONS.items()
}


def _read_particle(key: str, data: Any) -> dict[str, Any] | None:
    """Check the section under `key`, and return the values of each parameter that gets a column."""
    if data is None:
        return None
    kind = SECTIONS[key]
    raw = without_removed(data, kind.excluded | kind.parameters)
    lists = _PARTICLE_MODELS[key].model_validate(raw).model_dump(exclude_none=True)
    # Only what the user wrote can conflict, and not the defaults that the model has added.
    kind.require_compatible({name: lists.get(name, value) for name, value in raw.items()})
    lists = kind.without_conflicting_defaults(lists, raw)
    return {name: values for name, values in lists.items() if values != {}}


def _read_optional_background(data: Any) -> dict[str, Any] | None:
    return None if data is None else read_background(data)


def _read_levels(value: Any) -> int | None:
    """Return the number of levels, or None for all."""
    if isinstance(value, str) and value != "all":
        if not value.strip()[:1].isdecimal():
            raise ValueError(f"give a whole number from 1 on, or all, not {checks.brief(value)}")
        value = checks.from_text(value)
    return checks.level_count("levels", value)


def _as_list(value: Any) -> Any:
    """Return no name, one name or several as a list. Pydantic refuses anything else."""
    if value is None or isinstance(value, str):
        return [] if value is None else [value]
    return list(value) if isinstance(value, Collection) else value


class TableOptions(Section):
    """The key `table`: what a study's LaTeX table shows."""

    columns: Annotated[list[str], BeforeValidator(_as_list)] | None = None
    rows: Rows | None = None
    digits: Annotated[Whole, Field(ge=1, le=16)] | None = None


class FixedBasis(Section):
    """The key `galerkin`: solve in a basis of a fixed size, as the paper does."""

    size: Whole = Field(ge=2, le=limits.MAX_BASIS_SIZE)
    r_max: Annotated[Number, Field(gt=0)] | None = None
    balanced: bool = True
    tol: Tolerance = 1e-6


class Plot(Section):
    """The key `plot`: how a study's figure is laid out."""

    x: str | None = None
    y: str | Annotated[list[str], Field(min_length=1)] | None = None
    by: str | None = None
    xscale: Literal["linear", "log"] | None = None
    yscale: Literal["linear", "log"] | None = None
    kind: Literal["curves", "map"] | None = None


# A study has one optional key for each particle: oscillator, chiral and scattering.
_PARTICLE_KEYS: Any = {
    key: (Annotated[Any, BeforeValidator(partial(_read_particle, key))], None) for key in SECTIONS
}
_Particles: Any = create_model("Particles", __base__=Section, **_PARTICLE_KEYS)


class BackgroundOnly(Section):
    """A background with no particle on it."""

    background: Annotated[Any, BeforeValidator(read_background)]


class Study(_Particles):  # type: ignore[misc]
    """One study: a background and a particle, or else an equation."""

    background: Annotated[Any, BeforeValidator(_read_optional_background)] = None
    equation: Annotated[Any, BeforeValidator(read_equation)] = None
    levels: Annotated[Any, BeforeValidator(_read_levels)] = None
    tol: Tolerance = 1e-10
    galerkin: FixedBasis | None = None
    observables: Annotated[list[str], BeforeValidator(_as_list)] = []  # noqa: RUF012
    plot: Plot | None = None
    table: TableOptions | None = None
    claims: list[Claim] | None = None
    wavefunctions: bool = False
    angles: Annotated[Any, BeforeValidator(read_angles)] = None

    @model_serializer(mode="wrap")
    def _as_plain_data(self, dump: Any) -> dict[str, Any]:
        """Leave out the sections that are absent, and fill in the default number of levels."""
        optional = ("background", "equation", *SECTIONS, "angles", "claims")
        data = {key: x for key, x in dump(self).items() if x is not None or key not in optional}
        if cases.is_equation(data):
            return data if "levels" in self.model_fields_set else data | {"levels": EQUATION_LEVELS}
        if "levels" not in self.model_fields_set:
            data["levels"] = cases.particle_kind(data).default_levels
        return {"background": data["background"]} | data

    @model_validator(mode="before")
    @classmethod
    def _lift_angles(cls, data: Any) -> Any:
        """Move `angles` from the section `scattering` up to the study, as they add no cases."""
        beam = data.get(Beam.section) if isinstance(data, dict) else None
        if not isinstance(beam, dict) or "angles" not in beam:
            return data
        rest = {key: value for key, value in beam.items() if key != "angles"}
        return data | {Beam.section: rest, "angles": beam["angles"]}

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        """Check the keys against each other, now that each is valid by itself."""
        subjects = [key for key in (*SECTIONS, "equation") if getattr(self, key) is not None]
        if len(subjects) != 1:
            raise ValueError(
                f"a study needs exactly one of the keys {', '.join(SECTIONS)}, equation"
            )
        if self.equation is None and self.background is None:
            raise ValueError(f"the key {subjects[0]} needs the key background beside it")
        study = self.model_dump()
        for key in _inapplicable_keys(study):
            if study.get(key):
                raise ValueError(f"{key} does not apply to the key {subjects[0]}")
        if self.equation is None:
            _check_particle(study)
        elif study["levels"] is None:
            raise ValueError("an equation needs a number of levels, and cannot take all")
        else:
            require_symbols_used(study)
        _check_size(study)
        plot, table = study["plot"] or {}, study["table"] or {}
        for key in ("x", "y", "by"):
            _require_columns(f"plot.{key}", plot.get(key), columns.of_study(study))
        for key in ("columns", "rows"):
            known = columns.of_study(study) + columns.of_study(study, "cross_section")
            _require_columns(f"table.{key}", table.get(key), list(dict.fromkeys(known)))
        return self


def _inapplicable_keys(study: product.Section) -> list[str]:
    """Return the keys that mean nothing to a study of this kind."""
    bound_state_keys = ["galerkin", "observables", "wavefunctions"]
    if cases.is_equation(study):
        return ["background", "angles", *bound_state_keys]
    return ["angles"] if cases.particle_kind(study).is_bound else ["levels", *bound_state_keys]


def _check_particle(study: product.Section) -> None:
    """Refuse an unknown observable, or a name that both the background and the particle use."""
    kind, lists = cases.particle_kind(study), cases.particle_lists(study)
    formula_parameters = [
        x for x in lists if x not in kind.parameters and not x.endswith(f"_{FORMULA}")
    ]
    checked_names(study["observables"], kind, formula_parameters)
    if clashes := sorted(product.background_lists(study["background"]).keys() & lists):
        raise ValueError(f"{clashes[0]} names a parameter of both the background and the particle")


def _require_columns(place: str, names: Any, known: list[str]) -> None:
    """Refuse an option that names a column which the study's table will not have."""
    for name in _as_list(names):
        if name not in known:
            raise ValueError(f"{place} names an {unknown('column', name, known)}")


def _check_size(study: product.Section) -> None:
    """Refuse a study that has too many cases or rows."""
    count = cases.case_count(study)
    if study.get("angles"):
        per_case, unit = len(study["angles"]), "angles"
    else:
        per_case, unit = study["levels"] or 1, "levels"
    most_rows = limits.MAX_STUDY_ROWS // (limits.ROWS_PER_STATE if study["wavefunctions"] else 1)
    if count > limits.MAX_CASES or count * per_case > most_rows:
        raise InputError(
            f"{count:,} cases of {per_case:,} {unit} pass the limit of {limits.MAX_CASES:,} cases "
            f"or {most_rows:,} {unit} in a study. Split it"
        )


class Leakage(Section):
    """The key `leakage`: the filter that rejects Galerkin states at the edge of their interval."""

    threshold: Number = Field(default=THRESHOLD, gt=0, le=1)


class Settings(Section):
    """The whole configuration."""

    paper: bool = True
    #: These two head the report.
    title: str | None = None
    reference: str | None = None
    batch_size: Whole = Field(500, ge=1, le=limits.MAX_CASES)
    leakage: Leakage = Leakage()
    studies: dict[str, Study] = Field(min_length=1)
    #: Set by `load_settings`: by study and key, the numbers that were typed as 1/2 or sqrt(2).
    spellings: dict[str, dict[str, list[str]]] = {}  # noqa: RUF012

    @field_validator("studies", mode="before")
    @classmethod
    def _check_names(cls, studies: Any) -> Any:
        """Refuse a name that cannot be a folder, and make every name text."""
        if not isinstance(studies, dict):
            return studies
        names = [str(name) for name in studies]
        for name in names:
            if not NAME.fullmatch(name):
                raise ValueError(
                    f"{checks.brief(name)} cannot name a study, as the name becomes a folder. "
                    "Use up to 80 letters, digits, spaces and _ . + -, with a letter or digit "
                    "first and last"
                )
        if len({name.casefold() for name in names}) < len(names):
            raise ValueError("two names differ only in case, and would share a folder")
        return dict(zip(names, studies.values(), strict=True))

    @model_validator(mode="after")
    def _limit_batches(self) -> Self:
        for name, study in self.studies.items():
            count = cases.case_count(study.model_dump())
            if count > limits.MAX_BATCHES * self.batch_size:
                raise ValueError(
                    f"the {count:,} cases of {name} pass the limit of {limits.MAX_BATCHES:,} "
                    "batches. Raise batch_size"
                )
        return self
