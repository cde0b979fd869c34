"""Each measured number in the pages on the results is held against those results."""

import re
from decimal import Decimal

import pandas as pd
import pytest
from helpers import ROOT

NUMBER = r"[−-]?\d+(?:\.\d+)?(?:e-?\d+)?"
#: An error bar rests on rounding noise, and so differs by up to this factor between machines.
DRIFT = 2.5


class Page:
    def __init__(self, name):
        text = re.sub(r"```.*?```", "", (ROOT / "docs" / name).read_text(), flags=re.DOTALL)
        self.text = " ".join(text.split())

    def holds(self, passage, *checks):
        """Find the passage, check the number at each #, and strike it out."""
        found = re.search(re.escape(passage).replace(r"\#", f"({NUMBER})"), self.text)
        assert found, passage
        for printed, check in zip(found.groups(), checks, strict=True):
            assert check(Decimal(printed.replace("−", "-"))), (passage, printed)
        self.text = self.text[: found.start()] + self.text[found.end() :]

    def unchecked(self):
        """Return what looks measured: three digits or more, an exponent, or a percentage."""
        numbers = re.findall(f"({NUMBER})( %)?", self.text)
        digits = {x: len(re.sub(r"\D", "", x).lstrip("0")) for x, _ in numbers}
        return {x for x, percent in numbers if percent or "e" in x or digits[x] > 2}


def value(number, error=0.0):
    """The printed digits must be those of the number, and none may lie far below its error."""

    def check(printed):
        unit = 10.0 ** printed.as_tuple().exponent
        return abs(float(printed) - number) <= unit / 2 + error / 10 and unit > error / 100

    return check


def bar(error):
    return lambda printed: 1 / DRIFT < float(printed) / error < DRIFT


def above(number):
    return lambda printed: number <= printed


def test_each_number_past_the_paper_is_a_finding(reproduction):
    findings = pd.read_parquet(reproduction / "results/findings.parquet").set_index("id")
    page = Page("beyond.md")

    def v(name, unit=1):
        return value(unit * findings.value[name], unit * findings.error[name])

    page.holds("shifts by # %. Its probability", v("offset_shift_j10.5", 100))
    page.holds("core radius is only #.", bar(findings.value["offset_probability_j10.5"]))
    page.holds("by c/b gives # %", v("offset_cone_shift_j10.5", 100))

    def pm(name, unit=1):
        return v(name, unit), bar(unit * findings.error[name])

    def worst(like):
        return bar(findings.error.filter(like=like).max())

    page.holds("at β = 2 to within #", bar(findings.error["sign_change_beta"]))
    page.holds("r_half = # ± #", *pm("sign_change_r_half"))
    page.holds("at β = 2, to within #", worst("sign_change_beta_"))
    page.holds("least shift is # %", v("least_excited_shift", 100))
    for words, level in {
        "> 0, n = 0": "positive_n0",
        "> 0, n = 1": "positive_n1",
        "< 0, n = 0": "negative_n0",
    }.items():
        parts = ("shift", "lapse", "circumference", "remainder")
        page.holds(
            f"{words} | # | # | # | #", *(v(f"mechanism_{x}_sj_{level}", 100) for x in parts)
        )
    page.holds("dr gives # %", v("first_order_shift", 100))
    for words, sign in (("sj > 0", "sj_positive"), ("sj < 0", "sj_negative")):
        strong, weak = f"strong_limit_{sign}", f"weak_exponent_{sign}"
        page.holds(
            f"limit, {words} | # ± # % | # %", *pm(strong, 100), v(f"{strong}_analytic", 100)
        )
        page.holds(f"power, {words} | # ± # | #", *pm(weak), v(f"{weak}_analytic"))
        contours = [x for size in ("tenth", "one") for x in pm(f"cone_valid_{size}_percent_{sign}")]
        page.holds(f"{words} | Mω < # ± # | Mω < # ± #", *contours)
    for n in (1, 2):
        page.holds("# % at Mω = #", v(f"maximum_shift_n{n}", 100), v(f"maximum_confinement_n{n}"))
    for nu in (1, 2, 3):
        shifts = [v(f"winding_{nu}_shift_sj_{sign}", 100) for sign in ("positive", "negative")]
        critical = "critical_epsilon_beta_1" + f"_winding_{nu}" * (nu > 1)
        page.holds(f"| {nu} | # % | # % | # ± #", *shifts, *pm(critical))
    page.holds("meets to within #", worst("critical_epsilon_beta_2"))
    page.holds("E/a = # ± #", *pm("core_level"))
    page.holds("lowest level is #", v("core_level_thin_line"))
    for kappa in ("0.1", "0.3"):
        names = ("distance_beta_2", "exponent_beta_2", "distance_beta_1")
        row = [x for name in names for x in pm(f"thin_{name}_kappa_-{kappa}")]
        page.holds(f"−{kappa} | # ± # | # ± # | # ± #", *row)
    page.holds("is # times too high", v("additive_ratio"))
    page.holds("lies # % below", v("band_depth", 100))
    page.holds("risen by # % (both ± #)", *pm("band_rise", 100))
    page.holds("kz = 0 is # ± #", *pm("band_curvature"))
    page.holds("each ± #", worst("first_mode"))
    for nu, j in ((1, "1"), (2, "1/2")):
        row = [v(f"first_mode_winding_{nu}_epsilon_{x}") for x in (0, 0.3)]
        page.holds(f"= {j} | # | #", *row)
    page.holds("errors of about #", bar(100 * findings.error.filter(like="non_abelian").max()))
    for words, sign in (("> 0, n = 1", "positive"), ("< 0, n = 0", "negative")):
        for g in (0.2, 5):
            row = [v(f"non_abelian_{x}_g_{g}_sj_{sign}", 100) for x in ("difference", "remainder")]
            page.holds(f"{words} | {g} | # | #", *row)
    page.holds("errors of about # at most", bar(findings.error.filter(like="probe_").max()))
    for words, name in {**{x: f"beta_{x}" for x in (0.5, 1, 2, 4)}, "Least gap": "gap"}.items():
        probes = {"shift": 100, "core_phase": 1, "excess": 100}
        page.holds(
            f"| {words} | # | # | #", *(v(f"probe_{x}_{name}", f) for x, f in probes.items())
        )
    page.holds("β = # for p = 0.1, and at #", v("phase_zero_p_0.1"), v("phase_zero_p_0.03"))
    # These are settings: the two contours, and the weakest confinement.
    assert page.unchecked() == {"0.1", "1", "1e-6"}


def test_each_number_among_the_differences_is_a_claim(reproduction):
    claims = pd.read_parquet(reproduction / "results/claims.parquet").set_index("id")
    page = Page("differences.md")

    def of(name, *columns):
        return [value(claims.loc[name, column]) for column in columns]

    page.holds(
        "# against the printed #", *of("pseudo_state.boundary_ratio", "computed", "published")
    )
    page.holds("reaches # %, printed as about # %", *of("deficit.largest", "computed", "published"))
    for words, name in {
        "a at β = 4": "fixed_cone.beta4.a",
        "ε at β = 4": "fixed_cone.beta4.epsilon",
        "r_half at β = 0.5": "fixed_cone.beta0.5.r_half",
        "β = 0.5, n = 2": "cross_validation.beta0.5.n2.energy",
        "−1), n = 0": "channels.j0.5.s-1.n0",
    }.items():
        page.holds(f"{words} | # | # | #", *of(name, "published", "as_published", "computed"))
    energies = claims.filter(regex="cross_validation.*energy", axis=0)
    page.holds(
        "printed ones by at most #", bar((energies.published - energies.as_published).abs().max())
    )
    residuals = [of(f"constraint.{x}", "as_published", "published") for x in ("residual", "rms")]
    page.holds(
        "at most # with an rms of #, against the printed # and #",
        *(x for pair in zip(*residuals, strict=True) for x in pair),
    )
    page.holds("residual is below #", above(claims.computed["constraint.residual"] / DRIFT))
    first = "cross_validation.beta0.5.n0.energy"
    page.holds(
        "prints #. The converged E is #, and E/a is #",
        *of(first, "published", "computed"),
        value(claims.computed[first] / claims.computed["fixed_cone.beta0.5.a"]),
    )
    page.holds("as less than #", *of("benchmarks.second_order_error", "published"))
    checks = pd.read_parquet(reproduction / "results/checks/vortex_checks.parquet").iloc[0]
    page.holds("b is #, #, # and #", *map(value, checks.filter(like="slope_at_printed")))
    page.holds("stays at r = #", value(checks.peak_of_pseudo_state_at_40))
    page.holds("x′(0) is #", value(checks.axis_slope_of_x_winding_2))
    page.holds("β = 4 it prints #", *of("fixed_cone.beta4.b", "published"))
    page.holds(
        "by # %, against the printed # %", *of("weak_field.mismatch", "computed", "published")
    )
    page.holds("the difference is # %", *of("weak_field.mismatch", "as_published"))
    lapse = pd.read_parquet(reproduction / "results/checks/as_published_lapse.parquet")
    page.holds("a slope of about #", bar(abs(lapse.diff().eval("as_published / r").iloc[-1])))
    # These are settings, and two tolerances as the paper words them.
    assert page.unchecked() == {"16.5", "1e-4", "1e-3", "1e-8", "1e-9"}


def test_a_wrong_or_padded_number_does_not_pass():
    assert value(0.997472997652, 2e-12)(Decimal("0.997472997652"))
    assert not value(0.997472997652, 2e-12)(Decimal("0.997472997700"))
    with pytest.raises(AssertionError):
        Page("beyond.md").holds("E/a = #", value(1.0))
