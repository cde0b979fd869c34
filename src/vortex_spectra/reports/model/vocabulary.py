"""Choose the symbols of a study: ours for a particle on a background, and the user's own names.

A parameter that the user has named keeps that name. If it clashes with another parameter that the
user has set, it gets its potential as a subscript. Any other symbol that it clashes with gets a
tilde.
"""

from collections.abc import Mapping, Sequence

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.reports import mathml
from vortex_spectra.reports.model.symbols import Symbol, SymbolTable
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.config import claim
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables.columns import of_study
from vortex_spectra.sturm_liouville.problem import read_problem

# Each table gives a name's symbol, as `mathml.symbol` takes it, and its meaning. In a meaning, as
# in any sentence of ours, mathematics stands between dollar signs.
PARAMETERS = {
    "mass": ("M", "the mass"),
    "omega": ("ω", "the frequency of the oscillator"),
    "j": ("j", "the total angular momentum about the axis"),
    "s": ("s", "the spin along the axis, as a sign"),
    "charge": ("q", "the charge, in units of that of the Higgs field"),
    "yukawa": ("y", "the mass that the Higgs field gives, far from the string"),
    "flux": ("Φ", "a thin line of magnetic flux on the axis, in flux quanta"),
    "field": ("ℬ", "the charge times a uniform magnetic field along the axis"),
    "kz": ("k_z", "the momentum along the axis"),
    "xi": ("ξ", "the coupling to the curvature"),
    "rotation": ("S_rot", "the spin of the string, as a length"),
    "dislocation": ("χ", "the screw dislocation of the string"),
    "wall": ("R", "the radius of the outer wall"),
    "inner_wall": ("R_in", "the radius of the inner wall"),
    "scalar": ("S", "the scalar potential, which adds to the mass"),
    "vector": ("A_t", "the potential energy"),
    "tensor": ("T", "the tensor potential, which enters as the oscillator does"),
    "mass_squared": ("𝒱", "the potential that adds to the squared mass"),
    "a": ("a", "the lapse far from the axis"),
    "b": ("b", "the circumference grows as $2*pi*b*r$ far from the axis"),
    "c": ("c", "the offset in $L → b*r + c$ far from the axis"),
    "r_c": ("r_c", "the radius of the core"),
    "r_max": ("r_max", "the radius at which the metric ends"),
    "beta": ("β", "the self-coupling of the Higgs field"),
    "beta_2": ("β_2", "the second self-coupling"),
    "mixing": ("β_12", "the mutual coupling of the two triplets"),
    "ratio": ("η_2", "the second vacuum value, over the first"),
    "colours": ("N_c", "the number of colours"),
    "g": ("g", "the mass of the non-Abelian gauge bosons, over that of the Abelian one"),
    "epsilon": ("ε", "the strength of gravity, 8πGη² for the Higgs vacuum value η"),
    "winding": ("ν", "the winding number of the Higgs field"),
}
RESULTS = {
    "n": ("n", "the label of a level, from 0"),
    "energy": ("E", "the energy"),
    "cone_energy": ("E^cone", "the same level on the ideal cone with the same $a$ and $b$"),
    "shift": ("Δ", "the shift $(cone_energy - energy)/cone_energy$"),
    "spin": ("⟨s⟩", "the mean spin"),
    "edge": ("E_edge", "the energy at which the continuum starts"),
    "mean_radius": ("⟨r⟩", "the mean radius of the state"),
    "rms_radius": ("r_rms", "the root mean square radius of the state"),
    "entropy": ("S_Shannon", "Shannon’s entropy of the state, per proper area"),
    "r_half": ("r_1/2", "the radius at which the Higgs field has half its vacuum value"),
    "tension": ("𝒯", "the energy per length of the string, over 2πη²"),
    "phase_shift": ("δ", "the phase shift, in radians"),
    "cone_phase": ("δ^cone", "the phase shift on the ideal cone with the same $a$ and $b$"),
    "core_phase": ("δ^core", "the difference $phase_shift - cone_phase$"),
    "angle": ("θ", "the angle from the forward direction, in radians"),
    "cross_section": ("σ_θ", "the cross-section per unit of angle and per length of string"),
    "cone_cross_section": ("σ_θ^cone", "the same on the ideal cone"),
}
#: An empty meaning is that of a symbol which every reader knows.
AUXILIARIES = {
    "r": ("r", "the proper distance from the axis"),
    "t": ("t", "the time"),
    "φ": ("φ", "the angle about the axis"),
    "z": ("z", "the distance along the axis"),
    "ds": ("d s", ""),
    "i": ("i", ""),
    "N": ("N", "the lapse"),
    "L": ("L", "the circumference over $2*pi$"),
    "X": ("X", "the Higgs field over its vacuum value"),
    "P": ("P", "the gauge profile, which falls from 1 on the axis to 0"),
    "Y": ("Y", "the second scalar field"),
    "V_Higgs": ("V_Higgs", "the potential of the scalar fields"),
    "ℛ": ("ℛ", "the curvature scalar"),
    "σ": ("σ", "the twist that a varying spin makes"),
    "τ": ("τ", "the twist that a varying dislocation makes"),
    "U": ("U", "the upper radial component"),
    "V": ("V", "the lower radial component"),
    "f": ("f", "the radial function"),
    "B": ("B", "the coefficient that holds the angular barrier"),
    "B_R": ("B_R", "the angular barrier of the right-handed part"),
    "B_L": ("B_L", "that of the left-handed part"),
    "ε_plus": ("ϵ_+", "the local energy plus the mass"),
    "ε_minus": ("ϵ_−", "the local energy less the mass"),
    "Q": ("Q", "the square of the local wavenumber"),
    "G": ("G", "the trap"),
    "m": ("m", "the local mass"),
    "w": ("w", "the kinetic angular momentum"),
    "κ": ("κ", "the strength of the barrier on the axis"),
    "γ": ("γ", "the exponent on the axis"),
    "p": ("p", "the wavenumber far away"),
}
#: The columns that are another one divided by the lapse a.
NORMALIZED = {"energy_normalized": "energy", "cone_energy_normalized": "cone_energy"}
#: The keys of a metric of formulas that are no free parameter of those formulas.
NOT_FREE_IN_METRIC = ("kind", "N", "L", "r_max", "a", "b", "c")
#: The letters of the factors in a potential that is a sum of powers. The figures use the same.
FACTOR_LETTERS = {"scalar": "S", "vector": "V", "tensor": "T", "mass_squared": "W"}
#: The letters for the exponents, and for the constant of an extension. Each takes the first that
#: the user has left free.
EXPONENT_LETTERS = "psνμγσρ"
CONSTANT_LETTERS = "cCAK"


def symbols_of(study: Section, spellings: Mapping[str, Sequence[str]]) -> SymbolTable:
    """Return a study's symbols. `spellings` are its numbers as the user typed them, by key."""
    if cases.is_equation(study):
        return _equation_symbols(study, spellings)
    return _particle_symbols(study, spellings)


def _equation_symbols(study: Section, spellings: Mapping[str, Sequence[str]]) -> SymbolTable:
    """Return the symbols of a study that has the key `equation`. Nearly all are the user's."""
    problem = read_problem(**study["equation"])

    def symbol(name: str, meaning: str) -> Symbol:
        return Symbol(mathml.notation_of(name), meaning, key=name)

    columns = {name: symbol(name, "") for name in problem.scans}
    for name, values in problem.scans.items():
        columns[name].values = {"": values}
    columns[problem.eigenvalue] = symbol(problem.eigenvalue, "the eigenvalue")
    columns["n"] = symbol("n", f"the number of nodes of ${problem.unknown}$ inside the interval")
    auxiliaries = {
        problem.unknown: symbol(problem.unknown, "the unknown function"),
        problem.variable: symbol(problem.variable, "the variable"),
    }
    auxiliaries |= {name: symbol(name, "defined above") for name in problem.definitions}
    taken = {x.notation.partition("_")[0] for x in (columns | auxiliaries).values()}
    letter = next((x for x in EXPONENT_LETTERS if x not in taken), "~p")
    auxiliaries["smaller_exponent"] = Symbol(f"{letter}_−", "the smaller exponent at an end")
    auxiliaries["larger_exponent"] = Symbol(f"{letter}_+", "the larger exponent at an end")
    letter = next((x for x in CONSTANT_LETTERS if x not in taken), "~c")
    auxiliaries["extension_constant"] = Symbol(letter, "the constant of a self-adjoint extension")
    return SymbolTable(spellings, columns, auxiliaries, {}, {})


def _particle_symbols(study: Section, spellings: Mapping[str, Sequence[str]]) -> SymbolTable:
    """Return the symbols of a study that has a background and a particle."""
    columns = {name: Symbol(*entry, key=name) for name, entry in (PARAMETERS | RESULTS).items()}
    if cases.particle_key(study) == "chiral":
        columns["energy"] = Symbol("μ", "the mass of a mode that runs along the string")
        columns["j"].meaning = "the mean angular momentum of the two parts"
        columns["charge"].meaning = "their mean charge, in units of that of the Higgs field"
    named_by_user = _add_particle(columns, study) | _add_backgrounds(columns, study["background"])
    if study.get("angles"):
        columns["angle"].values = {"": study["angles"]}

    # The columns that the user has set keep their symbols. A lapse of 1 is only a default.
    lists = cases.all_lists(study) | study[cases.particle_key(study)]
    kept = {*lists, "n", "energy"} - ({"a"} if lists.get("a") == [1] else set())
    taken = [symbol.notation for name, symbol in columns.items() if name in kept]
    taken += [symbol.notation for symbol, _ in named_by_user.values()]
    for name, (symbol, owner) in named_by_user.items():
        if taken.count(symbol.notation) > 1:
            symbol.notation += f",{owner}" if "_" in symbol.notation else f"_{owner}"
            # Plain text and figure labels then use the column's full name, such as scalar_k.
            symbol.plain_name = name
    # Any symbol of ours that still equals one of the user's gets a tilde.
    user_symbols = {name: symbol for name, (symbol, _) in named_by_user.items()}
    auxiliaries = {name: Symbol(*entry) for name, entry in AUXILIARIES.items()}
    for symbol in [*columns.values(), *auxiliaries.values()]:
        if any(symbol.notation == x.notation for x in user_symbols.values()):
            symbol.notation = f"~{symbol.notation}"
    has_unit_lapse = all(
        section["kind"] == "minkowski" or (section["kind"], section.get("a")) == ("cone", [1])
        for section in product.sections(study["background"])
    )
    expressions = {k: x if has_unit_lapse else f"({x}/a)" for k, x in NORMALIZED.items()}
    # A claim may use a short name such as k, if only one column can be meant.
    meanings = claim.Symbols(of_study(study)).meanings
    aliases = {name: x[0] for name, x in meanings.items() if len(x) == 1}
    return SymbolTable(spellings, columns | user_symbols, auxiliaries, expressions, aliases)


#: For each column that a user has named, its symbol and a word for the formula that has it.
NamedByUser = dict[str, tuple[Symbol, str]]


def _user_symbol(key: str, owner_in_words: str) -> Symbol:
    """Return the symbol of a parameter that the user has named in a formula, as of the metric."""
    return Symbol(mathml.notation_of(key), f"a parameter of {owner_in_words}", key, plain_name=key)


def _add_particle(columns: dict[str, Symbol], study: Section) -> NamedByUser:
    """Enter the particle's values in `columns`, and return the parameters of its formulas."""
    named_by_user: NamedByUser = {}
    for name, values in study[cases.particle_key(study)].items():
        if name not in columns:
            continue
        if isinstance(values, dict) and FORMULA in values:
            for key in [x for x in values if x != FORMULA]:
                symbol = _user_symbol(key, f"${name}$")
                symbol.values = {"": values[key]}
                named_by_user[f"{name}_{key}"] = symbol, columns[name].notation.partition("_")[0]
        elif name in FACTOR_LETTERS:
            for term, factors in values.items():
                notation = f"{FACTOR_LETTERS[name]}_{TERMS[term]}".replace("-", "−")
                meaning = f"a factor in ${name}$"
                columns[f"{name}_{term}"] = Symbol(notation, meaning, term, values={"": factors})
        else:
            columns[name].values = {"": values}
    return named_by_user


def _add_backgrounds(columns: dict[str, Symbol], background: Section) -> NamedByUser:
    """Enter the backgrounds' values in `columns`, and return the parameters of their formulas."""
    named_by_user: NamedByUser = {}
    sections = background if product.is_named(background) else {"": background}
    for label, section in sections.items():
        # Each constant that the section does not set is computed. Only a string has an ε.
        computed = ["a", "b", "c", "epsilon"] if is_string(section["kind"]) else ["a", "b", "c"]
        constants = dict.fromkeys(computed)
        for name, values in (constants | section).items():
            is_of_metric = section["kind"] == "formula" and name not in NOT_FREE_IN_METRIC
            if is_of_metric and name in section:
                symbol, owner = _user_symbol(name, "the metric"), "metric"
                named_by_user.setdefault(name, (symbol, owner))[0].values[str(label)] = values
            elif name.startswith("potential_"):
                symbol, owner = _user_symbol(name.removeprefix("potential_"), "$V_Higgs$"), "Higgs"
                named_by_user.setdefault(name, (symbol, owner))[0].values[str(label)] = values
            elif name in columns:
                columns[name].values[str(label)] = values
    return named_by_user
