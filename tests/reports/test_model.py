"""The equation that a report states must be the one that was solved.

Each test reads the MathML of a page back, with the values in the page's table of parameters, and
integrates that equation by Runge and Kutta's method. It shares no code with the solvers.
"""

import re

import numpy as np
import pytest
from helpers import ROOT, vortex
from pages import NAMES, Matrix, as_python, solved, text_of

import vortex_spectra as vs
from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.backgrounds.strings.calls import MODELS
from vortex_spectra.particles.kinds import SECTIONS
from vortex_spectra.reports import report
from vortex_spectra.reports.model import metric, particle, vocabulary

FLAT, CONE = {"kind": "minkowski"}, {"kind": "cone", "a": 0.9, "b": 0.8}
CORE = {"kind": "regular_core", "a": 0.94, "b": 0.72, "c": 0.35, "r_c": 1.2}
FORMULAS = {
    "kind": "formula",
    "N": "1 + w*exp(-r^2)",
    "L": "B*r + (1 - B)*tanh(r)",
    "w": 0.1,
    "B": 0.7,
}
STRING = {"kind": "vortex", "beta": 1, "epsilon": 0.3}
BOSON = {"particle": "boson", "omega": 0.5, "j": 1}
WELL = {"formula": "-V*exp(-(r/R)^2)", "V": "sqrt(0.2)", "R": "3/2"}
TWISTS = {"rotation": {"formula": "S*tanh(r)^2", "S": 0.3}, "dislocation": "0.4*tanh(r)^2"}
POWERS = {"coulomb": 0.1, "constant": 0.2, "linear": 0.15, "quadratic": 0.01}
#: The integration starts here, and ends at the second radius unless there is a wall.
AXIS, FAR = 1e-14, 9.0
#: A symbol in the Python that `as_python` writes, and one with a tilde in MathML.
SYMBOL = r"\(*v\('([^']*)', r\)\)*"
TILDE = "<mover[^>]*><mi>(.)</mi><mo [^>]*>~</mo></mover>"

LEVELS = {
    "flat": (FLAT, {"omega": 0.5, "j": 1.5, "s": -1}),
    "massless": (CONE, {"mass": 0, "omega": 0, "field": 1.2, "j": -1.5}),
    "negative": (CONE, {"omega": 0.5, "mass": 1.3, "branch": "negative", "vector": WELL}),
    "powers": (CORE, {"omega": 0.5, "scalar": POWERS, "vector": POWERS, "tensor": POWERS, "s": -1}),
    "default axis": (CONE, {"omega": 0.5, "flux": 0.7}),
    "default axis, other spin": (CONE, {"omega": 0.5, "flux": 0.7, "s": -1}),
    "regular": (CONE, {"omega": 0.5, "flux": 0.3, "axis": "regular"}),
    "irregular": (CORE, {"omega": 0.5, "flux": 0.3, "s": -1, "axis": "irregular"}),
    "bag": (FORMULAS, {"omega": 0.2, "field": 0.3, "wall": 3, "inner_wall": 0.5}),
    "dirichlet": (CONE, {"omega": 0, "wall": 3, "inner_wall": 0.5, "wall_kind": "dirichlet"}),
    "higgs": (STRING, {"omega": 0.5, "charge": 0.4, "yukawa": 0.3, "vector": "0.2*N*dP/L"}),
    "on the cone's own N": (CONE, {"omega": 0.5, "scalar": "0.2*N*L"}),
    "kz": (CORE, {"omega": 0.5, "kz": 0.7, "dislocation": 0.2, "j": 1.5, "tensor": WELL}),
    "kz and a twist": (CORE, {"omega": 0.5, "kz": 0.7, "dislocation": TWISTS["dislocation"]}),
    "thin spin": (CONE, {"omega": 0.5, "s": -1, "rotation": 0.3}),
    "spin": (CORE, {"omega": 0.5, "s": -1, "rotation": TWISTS["rotation"], "vector": WELL}),
    "boson": (CONE, BOSON | {"flux": 0.3, "kz": 0.5, "field": 0.2, "xi": 0.2}),
    "cut series": (FLAT, BOSON | {"omega": 0, "j": 0, "mass_squared": "sqrt(2)/r + r^2"}),
    "boson's powers": (CONE, BOSON | dict.fromkeys(["scalar", "vector", "tensor"], POWERS)),
    "curvature": (CORE, BOSON | {"xi": 0.4, "mass_squared": {"inverse_square": 0.3}}),
    "boson's twists": (CORE, BOSON | TWISTS | {"xi": 2, "kz": 0.6, "branch": "negative"}),
    "boson's walls": (STRING, BOSON | {"charge": 0.4, "yukawa": 1, "wall": 3, "inner_wall": 1}),
    "chiral": (STRING, {"yukawa": 4, "j": 1, "charge": 0.2}),
}


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr(report, "_results_figure", lambda *arguments: None)


class StatedModel:
    """What the page says of one study with one case."""

    def __init__(self, page):
        # Where a symbol of ours has given way to the user's, the user's gets a star instead.
        for letter in set(re.findall(TILDE, page)):
            page = re.sub(f"<mi>{letter}</mi>(?!<mo [^>]*>~)", f"<mi>{letter}*</mi>", page)
        page = re.sub(TILDE, r"<mi>\1</mi>", page)
        parts = re.findall(r"<dt>(.*?)</dt>\s*<dd>(.*?)</dd>", page, re.DOTALL)
        self.passages = {heading: as_python(body) for heading, body in parts}
        displayed = re.findall(r'<div class="formula">(.*?)</div>', page)
        self.equations = [x for line in displayed for x in as_python(line)[1:-1].split(",;")]
        self.conditions = self.passages["Boundary conditions"]
        self.definitions = dict(
            match.groups() for x in self.equations if (match := re.fullmatch(SYMBOL + "==(.*)", x))
        )
        self.values = {}
        table = re.search(r'class="parameters">(.*?)</table>', page, re.DOTALL)[1]
        for symbol, value in re.findall(r"<tr><td>(.*?)</td><td>(.*?)</td>", table):
            number = as_python(value).strip("«»").replace("−", "-").removesuffix("(computed)")
            self.values[re.search(SYMBOL, as_python(symbol))[1]] = self(number)
        if "Abelian Higgs vortex" in self.passages["Metric"]:
            string = vortex(self.values["β"], self.values["ε"], self.values["ν"])
            self.values |= dict(zip("XP", string.fields(), strict=True), N=string.N, L=string.L)

    def __call__(self, source, r=None, **more):
        def v(name, r):
            if name == "r":
                return r
            value = more.get(name, self.values.get(name))
            if value is None:
                return self(self.definitions[name], r, **more)
            return value(r) if callable(value) else value

        return eval(source, NAMES | {"v": v, "r": r})

    def phrase(self, pattern):
        """Return the formulas, written as «», in a sentence of the boundary conditions."""
        match = re.search(pattern.replace("«»", "«([^»]*)»"), self.conditions)
        return match and match.groups()

    def system(self, r):
        """Return A(r) of Y' = A Y, where Y is (U, V) or (f, f')."""
        if "Q" in self.definitions:
            (equation,) = (
                x.removesuffix("==0") for x in self.equations if "v('f'" in x and "==0" in x
            )
            # The coefficients follow from a function with the value or the slope 1 at each radius.
            trials = (lambda x: 1 + 0 * x), (lambda x: x - r)
            lower = [-self(equation, r, f=trial) for trial in trials]
            return np.array([[0 * r, 1 + 0 * r], lower]).transpose(2, 0, 1)
        size = 2 if isinstance(self(self.definitions["B"], r), Matrix) else 1
        slopes = [x.partition("==")[2] for x in self.equations if x.startswith("(derivative")]
        columns = []
        for unit in np.eye(2 * size):
            U, V = np.split(np.multiply.outer(unit, np.ones_like(r)), 2)
            columns.append(np.vstack([self(slope, r, U=U, V=V) for slope in slopes]))
        return np.array(columns).transpose(2, 1, 0)

    def wall(self, radius, size):
        """Return the rows C of the condition C Y = 0 at a wall."""
        condition = self.phrase(rf"At «[^»]*'{radius}'[^»]*» [^«]* requires «»")[0]
        side = condition.removesuffix("==0")
        row = [self(side, U=1, V=0, f=1), self(side, U=0, V=1, f=0)]
        return np.kron([row], np.eye(size))

    def start(self, size):
        """Return the first radius, and the solutions that are admitted there as columns."""
        if "Rin" in self.values:
            return self.values["Rin"], np.linalg.svd(self.wall("Rin", size))[2][size:].T
        r = np.array([AXIS])
        if "Q" in self.definitions:
            exponent = self(
                self.phrase("with «»")[0].partition("==")[2].replace("np.sqrt", "np.emath.sqrt")
            )
            return AXIS, np.array([[1], [np.ravel(exponent)[0].real / AXIS]])
        poles = AXIS * self.system(r)[0]
        stated = self.phrase("(?:where|let) «»")
        kappas = np.ravel(self(stated[0].partition("==")[2])) if stated else np.diag(poles)[:size]
        if abs(poles[0, size]) > 1e-6:
            exponent = self(self.phrase("with «»")[0].partition("==")[2], κ=kappas[0])
            return AXIS, np.linalg.svd(poles - exponent * np.eye(2))[2][1:].T
        upper, condition, lower = self.phrase("as «» if «», and otherwise as «»")
        columns = []
        for channel, kappa in enumerate(kappas):
            spin = {"s": 1 - 2 * channel} if size == 2 else {}
            leading, power = (upper if self(condition, κ=kappa, **spin) else lower).split("∝")
            index = channel + (size if "'V'" in leading else 0)
            assert np.log(self(power, np.e, κ=kappa)) == pytest.approx(
                poles[index, index], abs=1e-6
            )
            columns.append(np.eye(2 * size)[index])
        return AXIS, np.transpose(columns)

    def shoot(self, end, step=0.01):
        """Return the admitted solutions at the radius `end`."""
        size = self.system(np.ones(1)).shape[1] // 2
        first, solutions = self.start(size)
        near_axis = np.geomspace(first, 0.3, 900)[:-1] if first == AXIS else []
        r = np.append(near_axis, np.linspace(max(first, 0.3), end, int(end / step)))
        h, unit = np.diff(r)[:, None, None], np.eye(2 * size)
        edges, middles = self.system(r), self.system((r[1:] + r[:-1]) / 2)
        k1 = edges[:-1]
        k2 = middles @ (unit + h / 2 * k1)
        k3 = middles @ (unit + h / 2 * k2)
        k4 = edges[1:] @ (unit + h * k3)
        for matrix in unit + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4):
            solutions = matrix @ solutions
        return solutions

    def mismatch(self, energy):
        """Return a function of the energy that changes its sign at each level."""
        self.values |= {"E": energy, "μ": energy}
        solutions = self.shoot(self.values.get("R", FAR) if "wall" in self.outer else FAR)
        size = solutions.shape[1]
        # Far away, a wall stands in for the decay.
        rows = self.wall("R", size) if "wall" in self.outer else np.eye(2 * size)[:size]
        return np.linalg.det(rows @ solutions)

    @property
    def outer(self):
        return "decay" if re.search("Far away .* decays?", self.conditions) else "wall"


def page_and_tables(**study):
    settings, results = solved({"studies": {"mine": study}})
    return report.render_report(settings, results), results["mine"]


def is_level(model, energy):
    return model.mismatch(energy - 2e-5) * model.mismatch(energy + 2e-5) < 0


def level_study(name):
    background, arguments = LEVELS[name]
    key = "oscillator" if "omega" in arguments else "chiral"
    return {"background": background, key: arguments, "levels": 2}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", LEVELS)
def test_the_stated_equation_has_our_levels(name):
    page, tables = page_and_tables(**level_study(name))
    model = StatedModel(page)
    # The second chiral mode lies too near to the continuum for this short interval.
    energies = tables["levels"].energy[: 1 if name == "chiral" else 2]
    assert len(energies) and all(is_level(model, energy) for energy in energies)

    # Each symbol of the model is explained, and no other.
    model_part, _, glossary = page.partition('<dl class="model">')[2].partition("<dt>Parameters")
    glossary = glossary.partition("</dl>")[0]
    explained = re.findall(r"(?:<tr><td>|<span>)(<math>.*?</math>)", glossary)
    explained = set(re.findall(SYMBOL, as_python("".join(explained))))
    used = set(re.findall(SYMBOL, as_python(model_part)))
    assert used <= explained
    assert len(explained) == glossary.count("<tr><td>") + glossary.count("<span>")


@pytest.mark.parametrize(
    ("name", "table", "key", "wrong"),
    [
        ("powers", particle.POWERS, 2, "*r^3"),
        ("regular", particle.UPPER_LEADS, "regular", "κ > -1/2"),
        ("curvature", metric.CLOSED_FORMS, "regular_core", ("", ["N = a; L = b*r"])),
    ],
)
def test_an_error_in_the_statement_is_noticed(monkeypatch, name, table, key, wrong):
    monkeypatch.setitem(table, key, wrong)
    page, tables = page_and_tables(**level_study(name))
    assert not is_level(StatedModel(page), tables["levels"].energy[1])


def test_the_cases_above_have_every_parameter_of_every_particle():
    tested = {name for _, arguments in LEVELS.values() for name in arguments}
    assert tested >= {name for kind in SECTIONS.values() for name in kind.parameters} - {"energy"}


def test_every_number_of_every_background_has_a_symbol():
    for kind in KINDS.values():
        numbers = [k for k, x in kind.parameters.items() if x.domain in ("continuous", "discrete")]
        assert set(numbers) <= set(vocabulary.PARAMETERS)


def test_the_line_element_has_the_functions_of_the_equation():
    page, _ = page_and_tables(**level_study("boson's twists"))
    model, r = StatedModel(page), np.array([0.7])
    steps = {"t": 0.3, "r": 0.5, "φ": 0.7, "z": 1.1}
    stated = re.sub(r"d\('(.)'\)", lambda x: str(steps[x[1]]), model.equations[0].split("==")[1])
    N, L = vs.regular_core(**{k: x for k, x in CORE.items() if k != "kind"}).metric(r)
    S, chi = 0.3 * np.tanh(r) ** 2, 0.4 * np.tanh(r) ** 2
    exact = N**2 * ((0.3 + S * 0.7) ** 2 - (1.1 + chi * 0.7) ** 2) - 0.5**2 - (L * 0.7) ** 2
    assert model(stated, r) == pytest.approx(exact)


@pytest.mark.parametrize("kind", MODELS)
def test_the_stated_potential_of_a_string_is_its_own(kind):
    values = {
        "beta": 1.3,
        "beta_2": 2.1,
        "mixing": 0.4,
        "ratio": 0.7,
        "winding": 1,
        "colours": 3,
        "g": 1.2,
    }
    values = {name: values[name] for name in MODELS[kind].parameters}
    model, fields = MODELS[kind].model(**values), {"X": 0.3, "Y": 0.6}
    stated = eval(metric.STRINGS[kind][1].replace("^", "**"), values | fields)
    assert stated == pytest.approx(model.potential(*list(fields.values())[: model.scalars]))


@pytest.mark.parametrize(
    ("background", "beam"),
    [
        (CONE, {"energy": 1.5, "flux": 0.3, "s": -1, "vector": WELL}),
        (FORMULAS, {"energy": -1.5, "j": 1.5, "inner_wall": 0.5, "wall_kind": "dirichlet"}),
        (FORMULAS, {"energy": 1.5, "particle": "boson", "j": -1, "xi": 0.3, "rotation": 0.2}),
    ],
)
def test_the_stated_wave_has_our_phase(background, beam):
    page, tables = page_and_tables(background=background, scattering=beam)
    model = StatedModel(page)
    model.values |= {"δ": tables["phases"].phase_shift[0]}
    wave, sine = next(x for x in model.equations if "∝" in x).split("∝")
    wavenumber = np.sqrt(model(model.equations[-1].partition("==")[2]))[0]
    is_below = beam["energy"] < 0
    assert not is_below or "below the gap, «(v('V', r))» and «-(v('s', r))»" in model.conditions
    mirror = {"s": -model.values["s"]} if is_below else {}
    # The sine is reached as 1/r. Two radii a quarter of a wavelength apart fix its phase.
    ratios = []
    for r in (600, 600 + np.pi / 2 / wavenumber):
        component = model.shoot(r, 0.05)[int(is_below), 0]
        ratios.append(
            [model(wave, r, U=component, f=component), model(sine, r, p=wavenumber, **mirror)]
        )
    first, second = np.transpose(ratios) / np.linalg.norm(ratios, axis=0)[:, None]
    assert abs(np.linalg.det([first, second])) < 5e-3


def test_the_stated_sum_gives_our_cross_section():
    j = np.arange(-40, 40) + 0.5
    beam = {"energy": 1.5, "flux": 0.3, "angles": 2.8, "j": list(j)}
    page, tables = page_and_tables(background=CONE, scattering=beam)
    (stated,) = (x for x in re.findall("«([^»]*)»", as_python(page)) if "total(" in x)
    # A smooth cut-off stands in for Abel's sum.
    phases = tables["phases"].phase_shift.to_numpy() + 0.5j * (j / 15) ** 2
    values = {"δ": phases, "j": j, "θ": 2.8, "b": 0.8, "p": np.sqrt((1.5 / 0.9) ** 2 - 1)}
    found = eval(stated.partition("==")[2], NAMES | {"v": lambda x, r: values[x], "r": None})
    assert found == pytest.approx(tables["cross_section"].cross_section[0], rel=0.02)


def test_a_term_that_is_zero_in_every_case_is_left_out():
    page, _ = page_and_tables(**level_study("cut series"))
    equations = re.search(r"<dt>Radial equation</dt>(.*?)</dd>", page, re.DOTALL)[1]
    assert set(re.findall(SYMBOL, as_python(equations))) == set("frQEM𝒱")


def test_two_parameters_of_one_name_are_told_apart():
    tensor = {"formula": "a*r + b/r", "a": 0.5, "b": 0.3}
    study = {
        "background": {"kind": "cone", "b": 0.8},
        "oscillator": {"omega": 0, "s": -1, "tensor": tensor},
    }
    page, tables = page_and_tables(**study)
    model = StatedModel(page)
    assert {name: model.values[name] for name in ("a", "b", "bT")} == {
        "a": 0.5,
        "b": 0.8,
        "bT": 0.3,
    }
    assert is_level(model, tables["levels"].energy[0])


def test_several_backgrounds_particles_and_choices_are_each_stated():
    theory = {"potential": {"formula": "h*(X1^2 - 1)^2", "h": 0.25}, "vacuum": [1], "windings": [1]}
    backgrounds = {
        "<ideal>": {"kind": "cone", "b": 0.8},
        "own": {"kind": "field_string", **theory, "charges": [[1]], "b": 0.8, "clock": "far"},
        "tabulated": {"kind": "table", "path": str(ROOT / "config/examples/smooth_cone.txt")},
    }
    both = {
        "particle": ["fermion", "boson"],
        "omega": 0.5,
        "wall": 4,
        "wall_kind": ["bag", "dirichlet"],
    }
    page, _ = page_and_tables(background=backgrounds, oscillator=both, levels=1)
    said = text_of(page.partition('<dl class="model">')[2].partition("</dl>")[0])
    for words in (
        "The background “<ideal>” is an ideal cone",
        "Time is that of a distant observer",
        "the windings [1] and the charges [[1]]",
        "in smooth_cone.txt.",
        "It has j = 1 / 2 . It has s = 1 .",
        "It has j = 0 .",
        "Radial equation of the fermion",
        "Radial equation of the boson",
        "For the wall kind “dirichlet”",
        "0.8 for “<ideal>”; 0.8 for “own”",
        "h 0.25 for “own”",
    ):
        assert words in said
    assert "<ideal>" not in page and str(ROOT) not in page
