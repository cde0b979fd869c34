"""State a study's particle, its radial equation and its boundary conditions.

These are the equations of `particles/`, with only the terms that are not zero throughout the study.
A sum of several terms gets a symbol and a line of its own, and a lone term is written in its place.

Each piece of an equation is built as a text in the formula language, in which "" is an absent term
(see `passage.py`). N is the lapse and L the circumferential radius, and X and P are the string's
Higgs and gauge profiles. U and V are a fermion's radial functions, and f is a boson's. In a
sentence, mathematics stands between dollar signs.
"""

from typing import ClassVar

from markupsafe import Markup

from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.particles import on_background
from vortex_spectra.particles.couplings import COUPLINGS, POTENTIALS
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.reports.model.metric import geometry_of, state_metric
from vortex_spectra.reports.model.passage import Passage, add, by_choice, is_nonzero, over, squared
from vortex_spectra.reports.model.symbols import SymbolTable
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

#: What multiplies the factor of each power of r in a potential.
POWERS = {-2: "/r^2", -1: "/r", 0: "", 1: "*r", 2: "*r^2"}
#: For each value of the key `axis`, the cases in which a fermion starts as U ∝ r^κ. κ/r is its
#: angular barrier on the axis.
UPPER_LEADS = {
    "regular": "κ >= 1/2",
    "irregular": "κ > -1/2",
    "default": "(κ >= 1/2) | (abs(κ) < 1/2) & (s*j > 0)",
}
BRANCHES = {
    "positive": "$n$ counts the levels of the positive branch upwards from 0.",
    "negative": "$n$ counts the levels of the negative branch downwards from 0.",
}


def state_particle(study: Section, symbols: SymbolTable) -> list[Passage]:
    """Return the passages that state a particle on its backgrounds."""
    key = cases.particle_key(study)
    particles = ["chiral"] if key == "chiral" else study[key].get("particle", ["fermion"])
    statements = [STATEMENTS[name](study, symbols) for name in particles]
    introduction = Passage("Particle", symbols)
    for statement in statements:
        introduction.say(statement.particle(), *statement.defaults())
    passages = [introduction, state_metric(study, symbols)]
    for name, statement in zip(particles, statements, strict=True):
        suffix = f" of the {name}" if len(particles) > 1 else ""
        equation = Passage(f"Radial equation{suffix}", symbols)
        equation.show(*statement.equations())
        equation.show(*statement.definitions())
        equation.say(*statement.remarks)
        conditions = Passage(f"Boundary conditions{suffix}", symbols)
        statement.state_ends(conditions)
        passages += [equation, conditions]
    return passages


class _Statement:
    """What the statements of all particles share: the couplings, the walls and the far end.

    A subclass supplies the five methods that raise NotImplementedError here. Their texts name the
    study's columns, such as `mass`, and the `AUXILIARIES` of `vocabulary.py`.
    """

    #: What a bound state does far away, in words.
    solution = "$U$ and $V$ decay"
    #: The labels that a study of fermions and bosons may leave to each particle, with their values.
    default_labels: ClassVar[dict[str, str]] = {}

    def __init__(self, study: Section, symbols: SymbolTable) -> None:
        self.study, self.symbols = study, symbols
        #: The values of each of the particle's parameters.
        self.lists = study[cases.particle_key(study)]
        #: The texts for N, L and a cone's slope. One that equals 1 is "".
        self.geometry = geometry_of(study)
        self.is_bound = cases.particle_kind(study).is_bound
        #: Each sum that has got a symbol, by that symbol. `equations` fills this.
        self.sums: dict[str, str] = {}
        #: Sentences that follow the equations.
        self.remarks = ["A prime is the derivative by $r$, and the units have ħ = c = 1."]

    def particle(self) -> str:
        """Return a sentence or two on the particle and on the form of its state."""
        raise NotImplementedError

    def defaults(self) -> list[str]:
        """Return a sentence for each label whose value the table of parameters does not give."""
        # With kz both spins are solved together.
        stated = {*self.lists, "s"} if "kz" in self.lists else self.lists
        return [f"It has ${k} = {x}$." for k, x in self.default_labels.items() if k not in stated]

    def equations(self) -> list[str]:
        """Return the radial equation and its coefficients."""
        raise NotImplementedError

    def axis(self) -> list[str]:
        """Return the sentences on the solution that is taken on the axis."""
        raise NotImplementedError

    def wall(self, radius: str) -> list[str]:
        """Return the sentences on the wall whose radius has this name."""
        raise NotImplementedError

    def state_wave(self, passage: Passage) -> None:
        """State the form of a free wave far away, which defines its phase."""
        raise NotImplementedError

    # The terms that are present.

    def has(self, name: str) -> bool:
        """Tell whether a parameter or a potential is anything but zero in some case."""
        if name not in self.lists:
            return False
        if self.is_sum_of_powers(name):
            return any(map(is_nonzero, self.lists[name].values()))
        return is_nonzero(self.lists[name])

    def is_sum_of_powers(self, name: str) -> bool:
        """Tell whether this is a potential that is given by its factors of 1/r, 1, r and so on."""
        return name in POTENTIALS and not self.is_formula(name)

    def is_formula(self, name: str) -> bool:
        """Tell whether a potential, the rotation or the dislocation is a formula."""
        return FORMULA in self.lists.get(name, ())

    def term(self, text: str, *factors: str) -> str:
        """Return `text` if all these parameters are nonzero somewhere, or else "".

        Without `factors`, the text itself is the name of the one parameter.
        """
        return text if all(map(self.has, factors or [text])) else ""

    def named_sum(self, name: str, *terms: str) -> str:
        """Return the sum of these terms as one symbol, or "" if none is present.

        A sum that is no single symbol already is called `name`, and is recorded in `sums`.
        """
        total = add(terms)
        if not total or total.isidentifier():
            return total
        self.sums[name] = total
        return name

    def trap_terms(self) -> list[str]:
        """Return the terms of G, the oscillator and what adds to it."""
        return [self.term("mass*omega*r", "mass", "omega"), self.term("tensor")]

    def mass_terms(self) -> list[str]:
        """Return the terms of m, the local mass."""
        return [self.term("mass"), self.term("yukawa*X", "yukawa"), self.term("scalar")]

    def angular_momentum(self) -> str:
        """Return w, the angular momentum less all the flux within r."""
        area = f"{self.geometry.L}^2/2" if self.geometry.is_cone else "integral(L*d(r), 0, r)"
        # A study of fermions and bosons may leave j to the default of each.
        has_j = self.has("j") or "j" not in self.lists
        return self.named_sum(
            "w",
            "j" if has_j else "",
            self.term("-flux", "flux"),
            self.term("-charge*winding*(1 - P)", "charge"),
            self.term(f"-field*{area}", "field"),
            self.term("rotation*energy", "rotation"),
            self.term("-dislocation*kz", "dislocation", "kz"),
        )

    def kinetic_energy(self) -> str:
        """Return the energy less any potential energy."""
        return "(energy - vector)" if self.has("vector") else "energy"

    def twist(self, name: str, profile: str) -> str:
        """Return `name`, defined as the twist N f'/(4L) of f, the rotation or the dislocation.

        The result is "" if f, the parameter `profile`, is constant.
        """
        if not self.is_formula(profile):
            return ""
        N, L, _ = self.geometry
        return self.named_sum(name, over(f"{N}*{profile}'".removeprefix("*"), f"4*{L}"))

    def definitions(self) -> list[str | Markup]:
        """Return the lines that define the named sums, and then the user's potentials."""
        lines: list[str | Markup] = [f"{name} = {total}" for name, total in self.sums.items()]
        for name in (x for x in COUPLINGS if COUPLINGS[x].takes_formula and self.has(x)):
            values = self.lists[name]
            if self.is_formula(name):
                variables = ["r", *on_background.NAMES]
                lines += [
                    self.symbols.definition(name, formula, f"{name}_", variables)
                    for formula in values[FORMULA]
                ]
                if len(values[FORMULA]) > 1:
                    self.remarks.append(f"Each formula for ${name}$ makes cases of its own.")
            elif self.is_sum_of_powers(name):
                terms = (x for x in TERMS if is_nonzero(values.get(x)))
                lines.append(f"{name} = {add(f'{name}_{x}{POWERS[TERMS[x]]}' for x in terms)}")
        return lines

    def is_simple_on_axis(self) -> bool:
        """Tell whether only the angular barrier of a cone can have a pole on the axis."""
        has_potential = any(map(self.has, (*POTENTIALS, "field")))
        has_formula = any(map(self.is_formula, COUPLINGS))
        return self.geometry.is_cone and not (has_potential or has_formula)

    # The ends.

    def state_ends(self, passage: Passage) -> None:
        """State the inner and the outer boundary condition, and how the levels are labelled."""
        passage.say(*(self.wall("inner_wall") if self.has("inner_wall") else self.axis()))
        if not self.is_bound:
            self.state_wave(passage)
            return
        outer = self.wall("wall") if self.has("wall") else [f"Far away {self.solution}."]
        branches = self.lists.get("branch", ["positive"])
        passage.say(*outer, *(BRANCHES[branch] for branch in branches))

    def state_phase(self, passage: Passage, function: str, order: str, wavenumber: str) -> None:
        """Define the phase shift and the cross-section.

        Args:
            passage: Where to state them.
            function: The function that is a sine far away.
            order: The order of its Bessel function in flat space.
            wavenumber: What tends to p² far away.
        """
        distance = "r" if self.geometry.is_cone else "(r + c/b)"
        passage.say("Far away the wave is free, and its form defines the phase shift:")
        passage.show(
            f"{function} ∝ sin(p*{distance} + phase_shift + pi/4 - pi/2*abs({order}))",
            f"p^2 = limit({wavenumber}, r, inf)",
        )
        if self.study.get("angles"):
            slope = "" if self.geometry.slope == "" else "*b"
            passage.say("The partial waves of every $j$ add up to the cross-section:")
            passage.show(
                f"cross_section = 1/(2*pi*p{slope})*abs(sum(exp(2*i*phase_shift + i*j*angle), j))^2"
            )
            passage.say("The part of the sum that does not converge is given its Abel sum.")


class _Fermion(_Statement):
    """The Dirac equation, as in `particles/fermion.py`."""

    default_labels: ClassVar[dict[str, str]] = {"j": "1/2", "s": "1"}

    @property
    def has_two_spins(self) -> bool:
        return "kz" in self.lists

    def particle(self) -> str:
        mass = "of mass $mass$" if self.has("mass") else "without a mass of its own"
        components = (
            "A state varies as $exp(-i*energy*t + i*j*φ + i*kz*z)$. The momentum mixes the spins, "
            "so each of its radial functions $U$ and $V$ is a pair, for $s = 1$ and $s = -1$."
            if self.has_two_spins
            else "A state of spin $s$ varies as $exp(-i*energy*t + i*j*φ)$, and has the radial "
            "functions $U$ and $V$."
        )
        return f"A Dirac fermion {mass}. {components}"

    def equations(self) -> list[str]:
        N, L, _ = self.geometry
        spin_twist = self.twist("σ", "rotation")
        mass = self.named_sum("m", *self.mass_terms(), spin_twist and f"-s*{spin_twist}")
        local_energy = over(self.kinetic_energy(), N)
        w = self.angular_momentum()
        if self.has_two_spins:
            trap, barrier = self.named_sum("G", *self.trap_terms()), over(w, L)
            mixing, twist = over(self.term("kz"), N), self.twist("τ", "dislocation")
            # The terms of each entry of the 2×2 matrix B, row by row.
            entries = [
                [trap, f"-{barrier}"],
                [mixing, twist and f"-{twist}"],
                [mixing, twist],
                [trap, barrier],
            ]
            B = f"matrix({', '.join(add(entry) or '0' for entry in entries)})"
        else:
            twist, B = "", add([*self.trap_terms(), over(f"-s*{w}", L)])
        return [
            f"U' = -B*U + ε_plus*V; V' = {'transpose(B)' if twist else 'B'}*V - ε_minus*U",
            f"B = {B}",
            f"ε_plus = {add([local_energy, mass])}; "
            f"ε_minus = {add([local_energy, mass and f'-{mass}'])}",
        ]

    def axis(self) -> list[str]:
        if self.is_simple_on_axis() and not self.has_two_spins:
            w = "w" if "w" in self.sums else "j"
            kappa = (
                f"On the axis $B → -κ/r$, where $κ = {over(f's*{w}', self.geometry.slope or '')}$."
            )
        elif self.has_two_spins:
            kappa = "On the axis the diagonal entry of $B$ for each spin $s$ tends to $-κ/r$."
        else:
            kappa = "On the axis let $κ = -limit(r*B, r, 0)$."
        starts = {
            choice: f"The state starts as $U ∝ r^κ$ if ${condition}$, and otherwise as $V ∝ r^-κ$."
            for choice, condition in UPPER_LEADS.items()
        }
        sentences = [kappa, *by_choice("axis", self.lists.get("axis", ["default"]), starts)]
        if any(self._may_have_pole(name) for name in ("scalar", "vector")):
            sentences.append(
                "But if $ε_plus$ or $ε_minus$ has a pole there, both $U$ and $V$ start as $r^γ$, "
                "with $γ = sqrt(κ^2 - limit(r^2*ε_plus*ε_minus, r, 0))$."
            )
        return sentences

    def _may_have_pole(self, potential: str) -> bool:
        """Tell whether a potential is a formula or has a term in 1/r."""
        return self.is_formula(potential) or is_nonzero(
            self.lists.get(potential, {}).get("coulomb")
        )

    def wall(self, radius: str) -> list[str]:
        sign = "+" if radius == "wall" else "-"
        sentences = {
            "bag": f"At $r = {radius}$ the wall of an MIT bag requires $U {sign} V = 0$.",
            "dirichlet": f"At $r = {radius}$ a hard wall requires $U = 0$.",
        }
        return by_choice("wall_kind", self.lists.get("wall_kind", ["bag"]), sentences)

    def state_wave(self, passage: Passage) -> None:
        self.state_phase(passage, "U", "j - s/2", "ε_plus*ε_minus")
        passage.say("For an energy below the gap, $V$ and $-s$ take the places of $U$ and $s$.")


class _Boson(_Statement):
    """The Klein-Gordon equation of `particles/boson/equation.py`, multiplied out."""

    solution = "$f$ decays"
    default_labels: ClassVar[dict[str, str]] = {"j": "0"}

    def particle(self) -> str:
        mass = "of mass $mass$" if self.has("mass") else "without a mass of its own"
        along_axis = " + i*kz*z" if self.has("kz") else ""
        return (
            f"A boson of spin 0 {mass}, which obeys the Klein–Gordon equation. Its field is "
            f"$exp(-i*energy*t + i*j*φ{along_axis})*f(r)$."
        )

    def equations(self) -> list[str]:
        N, L, _ = self.geometry
        mass, w = self.named_sum("m", *self.mass_terms()), self.angular_momentum()
        # The logarithmic derivative of N²L, times a function.
        friction = "{}/r" if self.geometry.is_cone else "(2*N'/N + L'/L)*{}"
        if self.has("tensor") or not self.geometry.is_cone:
            G = self.named_sum("G", *self.trap_terms())
            trap = G and f"{G}' + {friction.format(G)} - {G}^2"
        else:
            trap = self.term("2*mass*omega - mass^2*omega^2*r^2", "mass", "omega")
        circle = "*".join(squared(factor) for factor in L.split("*"))
        terms = [
            over(squared(self.kinetic_energy()), squared(N)),
            over(self.term("-kz^2", "kz"), squared(N)),
            mass and f"-{mass}^2",
            over(w and f"-{w}^2", circle),
            self.term("-mass_squared", "mass_squared"),
            self._curvature_term(),
            trap,
        ]
        f_prime = friction.format("f'")
        return [f"f'' + {f_prime} + Q*f = 0", f"Q = {add(terms)}"]

    def _curvature_term(self) -> str:
        """Return the term -ξℛ with the curvature scalar ℛ, or "" if it vanishes."""
        if not self.has("xi"):
            return ""
        twists = self.twist("σ", "rotation"), self.twist("τ", "dislocation")
        static = "-2*(2*N''/N + L''/L + (N'/N)^2 + 2*N'*L'/(N*L))"
        terms = [
            "" if self.geometry.is_cone else static,
            twists[0] and "8*σ^2",
            twists[1] and "-8*τ^2",
        ]
        if not any(terms):
            self.remarks.append("The curvature vanishes off the axis, so $xi$ has no effect.")
            return ""
        return f"-xi*{self.named_sum('ℛ', *terms)}"

    def axis(self) -> list[str]:
        exponent = "sqrt(-limit(r^2*Q, r, 0))"
        if self.is_simple_on_axis():
            w = "w" if "w" in self.sums else "j"
            exponent = over(f"abs({w})", self.geometry.slope or "")
        return [f"On the axis we take the regular solution $f ∝ r^γ$, with $γ = {exponent}$."]

    def wall(self, radius: str) -> list[str]:
        return [f"At $r = {radius}$ a hard wall requires $f = 0$."]

    def state_wave(self, passage: Passage) -> None:
        self.state_phase(passage, f"sqrt({self.geometry.L})*f", "j", "Q")


class _Chiral(_Statement):
    """The fermion of `particles/chiral.py`."""

    def particle(self) -> str:
        return (
            "A chiral fermion whose only mass comes from the Higgs field. Its right- and "
            "left-handed parts have the charges $charge + 1/2$ and $charge - 1/2$, and each of the "
            "radial functions $U$ and $V$ is a pair for these two. The eigenvalue $energy$ is the "
            "mass of a mode that runs along the string."
        )

    def equations(self) -> list[str]:
        w = add(["j", self.term("-charge*winding*(1 - P)", "charge")])
        return [
            "U' = -B*U + energy/N*V; V' = B*V - energy/N*U",
            "B = matrix(-B_R, yukawa*X, yukawa*X, B_L)",
            f"B_R = ({w} + winding*P/2)/L; B_L = ({w} - winding*P/2)/L",
        ]

    def state_ends(self, passage: Passage) -> None:
        passage.say(
            "On the axis each diagonal entry of $B$ tends to $-κ/r$. That part of the state starts "
            "as $U ∝ r^κ$ if $κ > 0$, and otherwise as $V ∝ r^-κ$."
        )
        passage.say(
            f"Far away {self.solution}. $n$ counts the levels $energy >= 0$ upwards from 0."
        )


STATEMENTS: dict[str, type[_Statement]] = {"fermion": _Fermion, "boson": _Boson, "chiral": _Chiral}
