"""The questions beyond the reproduced paper: what each one reads, and its caption and answer.

The rules of `workflow/rules/beyond.smk` and the page beyond.html follow from this list. It imports
no question's module, so planning a run stays quick. A study is a named scan in config/config.yaml.

The texts use the paper's symbols. A string has the couplings β (Higgs to gauge) and ε (gravity),
the lapse N(r) and the circumferential radius L(r). Far out N = a and L = b r + c. The fermion has
the mass M, the trap's frequency ω, the angular momentum j and the spin label s = ±1. A level's
shift is 1 - E/E_cone, its relative distance below the level on the ideal cone of that a and b.
"""

from typing import NamedTuple

from vortex_spectra.paper import catalogue as paper
from vortex_spectra.reports.catalogue import Product

SECTION = "Beyond the paper"


class Question(NamedTuple):
    """One entry of the catalogue.

    Attributes:
        name: The name of its module in `questions/`, and of its figure in results/figures.
        title: Its heading on the page.
        studies: The studies of config/config.yaml that it reads. The caption lists their settings.
        caption: What the figure shows. It must state no setting of those studies.
        answer: The answer, with the default configuration.
        searches: The functions of its module that solve further problems. Each has its table in
            results/searches, so no two questions may use the same name.
        compared_studies: Further studies, which only its figure and its findings read.
    """

    name: str
    title: str
    studies: tuple[str, ...]
    caption: str
    answer: str
    searches: tuple[str, ...] = ()
    compared_studies: tuple[str, ...] = ()

    @property
    def all_studies(self) -> tuple[str, ...]:
        """The studies that its figure and its findings read."""
        return self.studies + self.compared_studies

    @property
    def figure(self) -> Product:
        """Its figure, as the reports list it."""
        return Product(
            "figures", self.name, SECTION, self.title, self.studies, self.caption, self.answer
        )

    def function(self, name: str) -> str:
        """Return "module:name" for a function of the question's module, by which a job loads it."""
        return f"vortex_spectra.beyond.questions.{self.name}:{name}"


QUESTIONS = (
    Question(
        name="sign_change",
        title="The sign change",
        studies=("sign_change",),
        compared_studies=("fixed_cone",),
        searches=("crossings",),
        caption="The fixed-cone family drawn densely. Markers are the vortices of Figure 3, and "
        "stars are the zeros from root finding. For an excited level there is only the numerical "
        "evidence of this scan; under strong confinement each one changes sign, as its shift tends "
        "to 1 - 1/a.",
        answer="For sj > 0 the shift of the ground level changes sign at exactly β = 2. The paper "
        "only says that it does so somewhere among its four strings. We prove that it vanishes "
        "there.",
    ),
    Question(
        name="mechanism",
        title="The mechanism",
        studies=("mechanism",),
        searches=("first_order",),
        caption="Each shift, and its parts when only the lapse N or only the circumference L is "
        "resolved. The remainder is what the two parts leave. L alone cannot move the ground level "
        "with sj > 0, by the proof above; circles give the first-order formula for its shift.",
        answer="The ground level with sj > 0 measures the redshift in the core, through N. The "
        "other levels mostly measure the circumference, through L.",
    ),
    Question(
        name="offset",
        title="What a shift means",
        studies=(),
        searches=("offset",),
        caption="The vortex with β = 1 and ε = 0.3, at Mω = 0.5 and s = −1, whatever the "
        "configuration. Left: the ground level's shift, on the string and on a bare cone whose "
        "trap is centred at the distance c/b from its apex. Right: how much of the state lies in "
        "the core.",
        answer="A large shift does not show that a state enters the core. The core also displaces "
        "the cone outside it, by the offset c, and that alone shifts a distant state by 3 %.",
    ),
    Question(
        name="limits",
        title="Both limits",
        studies=("limits",),
        searches=("maxima",),
        caption="Shifts over a wide range of the confinement. Dotted lines are the analytic limits "
        "under strong confinement and the predicted powers under weak confinement, and stars mark "
        "the maxima. The powers come from a perturbative argument, checked here numerically.",
        answer="Under strong confinement a shift tends to a constant that a and b fix. Under weak "
        "confinement it vanishes as a power of Mω.",
    ),
    Question(
        name="validity",
        title="Where the cone is good enough",
        studies=("validity",),
        caption="The size of the shift at a fixed cone. On the pale side of the dashed contour the "
        "ideal cone is good to 0.1 %, and of the solid one to 1 %. A pale valley is a change of "
        "sign. This is numerical evidence, at one b and M.",
        answer="The ideal cone is good while the trap is weak, so that 1/√(Mω) is much larger than "
        "the core. A map shows where it is good to 1 % and to 0.1 %.",
    ),
    Question(
        name="winding",
        title="Heavier strings",
        studies=("winding",),
        searches=("critical",),
        caption="Shifts for each winding at the same cone, and the critical coupling at which b "
        "reaches zero. The value νε = 1 at β = 2 is exact; the rest is numerical evidence.",
        answer="The sign change stays at β = 2 for every winding ν. At that β, the cone closes "
        "when νε = 1.",
    ),
    Question(
        name="boundary",
        title="Which boundary condition a real string chooses",
        studies=("flux_tube", "thin_limit"),
        caption="Left: levels against the charge, on the vortex and on the thin flux line of its "
        "cone. In the grey band |κ| < ½, and both solutions are normalisable on the line. Past it "
        "the vortex keeps one level in its core that the line has lost. Right: the distance of "
        "level 1 from the line's, in units of the spacing, as the state outgrows the core. With a "
        "constant lapse (β = 2) it falls only as (Mω)^(κ + ½), the dotted lines. A lapse that dips "
        "in the core (β = 1) pulls the level through the line's, and it settles κ + ½ spacings "
        "below it.",
        answer="A real flux tube can hold one level more than a thin flux line. It approaches the "
        "line's levels only slowly, and its lapse can change the boundary condition that it "
        "selects.",
    ),
    Question(
        name="momentum",
        title="Momentum along the string",
        studies=("momentum",),
        caption="Left: the levels on the vortex and on its cone, beside the additive formula E² = "
        "E(0)² + kz², which the oscillator breaks. Right: the lowest level. On the cone it is "
        "exactly aM for every kz. On the vortex it rises towards that, as kz pushes the state out "
        "of the core's lower lapse.",
        answer="The usual E² = E(0)² + kz² fails for the oscillator. On the cone the oscillator's "
        "lowest level does not depend on the momentum kz at all.",
    ),
    Question(
        name="ladder",
        title="The ladder of chiral modes",
        studies=("ladder_1", "ladder_2"),
        searches=("thresholds",),
        caption="The masses of the bound modes of a chiral fermion, as a fraction of the "
        "continuum's edge. The zero modes lie along the bottom. Triangles mark the coupling at "
        "which each channel's first massive mode leaves the continuum.",
        answer="Beside its zero modes, a chiral fermion gains massive modes one by one as its "
        "coupling grows. We find the coupling at which the first appears.",
    ),
    Question(
        name="non_abelian",
        title="Abelian or non-Abelian",
        studies=("non_abelian",),
        searches=("matched",),
        caption="U(n) strings against g. At the Bogomolny point and g = 1 the string is the "
        "Abelian vortex. Left: their shifts. At that point N ≡ 1 for every g, so the ground level "
        "with sj > 0 has no shift, as proved above. Right: what is left of the difference from the "
        "Abelian vortex once each string is stretched to the same offset c. This is numerical "
        "evidence.",
        answer="The levels tell a non-Abelian string from an Abelian one with the same cone, but "
        "mostly through the offset c of L.",
    ),
    Question(
        name="probes",
        title="Confined or scattered",
        studies=("fixed_cone",),
        searches=("probes", "phase_zeros"),
        caption="The strings of Figure 3. Left: the shift of the oscillator's ground level. "
        "Middle: what the core adds to the phase of the same partial wave. Right: what it adds to "
        "the cross-section at p = √(Mω), between the two singular directions. This is numerical "
        "evidence.",
        answer="A scattered fermion feels the same core as a confined one, in its phase and in its "
        "cross-section.",
    ),
)

BY_NAME = {question.name: question for question in QUESTIONS}
BY_SEARCH = {search: question for question in QUESTIONS for search in question.searches}
PRODUCTS = tuple(question.figure for question in QUESTIONS)
#: Every study that a question reads.
STUDIES_READ = tuple(dict.fromkeys(name for x in QUESTIONS for name in x.all_studies))
#: The studies that exist only for these questions, and not for the paper.
STUDIES = tuple(name for name in STUDIES_READ if name not in paper.STUDIES)
