"""The configuration, as a Pydantic model. config/README.md explains each key."""

import re
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from vortex_spectra import checks, limits
from vortex_spectra.studies import cases
from vortex_spectra.studies.values import Number, Section, Whole, scan, unknown

NAME = re.compile(r"[^\W_](?:[\w .+-]{0,78}\w)?")


def _scale(name: str) -> Any:
    return scan(Number, partial(checks.scale, name), continuous=True)


Slopes = Annotated[Any, scan(Number, checks.cone_slope, continuous=True)]
Tolerance = Annotated[Number, AfterValidator(checks.tolerance)]


class Minkowski(Section):
    kind: Literal["minkowski"]


class Cone(Section):
    kind: Literal["cone"]
    a: Annotated[Any, _scale("a")] = [1.0]
    b: Slopes


class RegularCore(Section):
    kind: Literal["regular_core"]
    a: Annotated[Any, _scale("a")]
    b: Slopes
    c: Annotated[Any, scan(Number, continuous=True)]
    r_c: Annotated[Any, _scale("r_c")]


class Vortex(Section):
    kind: Literal["vortex"]
    beta: Annotated[Any, _scale("beta")]
    epsilon: Annotated[
        Any, scan(Number, partial(checks.non_negative, "epsilon"), continuous=True)
    ] = None
    b: Slopes = None
    winding: Annotated[
        Any, scan(Whole, lambda value: checks.whole("winding", value, 1, limits.MAX_WINDING))
    ] = [1]
    resolve: Annotated[Any, scan(Literal["both", "lapse", "circumference"])] = ["both"]

    @model_validator(mode="after")
    def _need_one_coupling(self) -> Self:
        if (self.epsilon is None) == (self.b is None):
            raise ValueError("give exactly one of epsilon and b, as each determines the other")
        return self


class Table(Section):
    kind: Literal["table"]
    path: Annotated[Any, scan(str)]


KINDS: dict[str, type[Section]] = {
    "minkowski": Minkowski,
    "cone": Cone,
    "regular_core": RegularCore,
    "vortex": Vortex,
    "table": Table,
}


def _read_background(data: Any) -> dict[str, Any]:
    kind = data.get("kind") if isinstance(data, dict) else None
    if kind is None:
        raise ValueError(f"this needs the key 'kind', which is one of {', '.join(KINDS)}")
    if not isinstance(kind, str) or kind not in KINDS:
        raise ValueError(unknown("kind", kind, list(KINDS)))
    return KINDS[kind].model_validate(data).model_dump(exclude_none=True)


class Oscillator(Section):
    mass: Annotated[Any, _scale("mass")] = [1.0]
    omega: Annotated[Any, _scale("omega")]
    j: Annotated[Any, scan(Number, checks.angular_momentum)] = [0.5]
    s: Annotated[Any, scan(Whole, checks.spin)] = [1]
    branch: Annotated[Any, scan(Literal["positive", "negative"])] = ["positive"]


class FixedBasis(Section):
    size: Whole = Field(ge=2, le=limits.MAX_BASIS_SIZE)
    r_max: Annotated[Number, Field(gt=0)] | None = None
    balanced: bool = True
    tol: Tolerance = 1e-6


class Study(Section):
    background: Annotated[dict[str, Any], BeforeValidator(_read_background)]
    oscillator: Oscillator
    levels: Whole = Field(3, ge=1, le=limits.MAX_LEVELS)
    tol: Tolerance = 1e-10
    galerkin: FixedBasis | None = None

    @model_validator(mode="after")
    def _limit_size(self) -> Self:
        count = cases.size(self.background) * cases.size(self.oscillator.model_dump())
        if count > limits.MAX_CASES or count * self.levels > limits.MAX_STUDY_ROWS:
            raise ValueError(
                f"{count:,} cases of {self.levels} levels pass the limit of {limits.MAX_CASES:,} "
                f"cases or {limits.MAX_STUDY_ROWS:,} levels in a study. Split it"
            )
        return self


class Leakage(Section):
    threshold: Number = Field(default=1e-3, gt=0, le=1)


class Settings(Section):
    paper: bool = True
    batch_size: Whole = Field(500, ge=1, le=limits.MAX_CASES)
    leakage: Leakage = Leakage()
    studies: dict[str, Study] = Field(min_length=1)

    @field_validator("studies", mode="before")
    @classmethod
    def _check_names(cls, studies: Any) -> Any:
        if not isinstance(studies, dict):
            return studies
        names = [str(name) for name in studies]
        for name in names:
            if not NAME.fullmatch(name):
                raise ValueError(
                    f"{name!r} cannot name a study, as the name becomes a folder. Use up to 80 "
                    "letters, digits, spaces and _ . + -, with a letter or digit first and last"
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
