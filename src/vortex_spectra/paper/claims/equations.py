"""The 70 numbered equations of the paper, each written once, as printed.

The paper is E. O. Silva, "Dirac oscillator in a self-gravitating cosmic string" (2026).
`paper/equations/check.py` verifies with SymPy that each equation follows from those in its
`derived_from`, and the report typesets the same text.

A prime and d_dr are d/dr, and d_t, d_r, d_φ and d_z are partial derivatives. D_r is d_r + A, a
`matrix` is listed row by row, and `boundary(f)` is f(∞) - f(0). A name such as γΓ, for γ^μ Γ_μ,
spells a printed symbol: `paper/equations/notation.py` lists them all.

The letters are the paper's, which gives some of them several meanings. Those that no equation here
defines are m_js = j - s/2, the slope ell = L'(0) and the exponent p of U on the axis, the matching
radius r_m, the radius r_t at which a state's tail starts, and the vortex's winding number ν, Higgs
profile X and gauge profile P. φ is the angle, and phi a spinor or a basis function.
"""

from typing import NamedTuple


class Equation(NamedTuple):
    """One numbered equation.

    Attributes:
        text: The equation as printed.
        derived_from: The numbers of the equations from which it follows. It is "" for one that is
            taken as printed: a definition, an ansatz, a choice of values or one of `ASSUMPTIONS`.
        code: The dotted name, within this package, of the code that computes with it, or "" if the
            report links no code.
        note: A remark on how it is read or checked, for the report.
    """

    text: str
    derived_from: str = ""
    code: str = ""
    note: str = ""


# The dotted names of the code that several equations refer to.
_BACKGROUND = "backgrounds.base.Background"
_FERMION = "particles.fermion.FermionSystem"
_STEPS = "solvers.pruefer.steps.Steps"
_PENCIL = "solvers.galerkin.pencil.Pencil"
_DECOUPLED = "solvers.second_order.equations.Decoupled"
_STRING = "backgrounds.strings.equations"
_TEST_GEOMETRY = "backgrounds.analytic.RegularCore.metric"

#: The equations by their numbers, under the headings that the report gives them.
SECTIONS = {
    "The geometry": {
        "1": Equation("ds^2 = N^2*dt^2 - dr^2 - L^2*dφ^2 - N^2*dz^2", "", f"{_BACKGROUND}.metric"),
        "2": Equation("g = -N^4*L^2; sqrt(-g) = N^2*L", "1"),
        "3": Equation("L(0) = 0; L'(0) = 1; N(0) = N_0 > 0; N'(0) = 0"),
        "4": Equation("N → a; L → b*r + c; 0 < b ≤ 1"),
        "5": Equation(
            "S_bg = integral(d4x*sqrt(-g)*(R/(16*π*G) + Lag_vortex))",
            note="The paper gives no sign convention for R. Its Eqs. (60), (61) and (64) follow, "
            "with its ε = 8πGη², if R is positive on a sphere. The other sign would reverse ε.",
        ),
        "6": Equation("e0 = N*dt; e1 = dr; e2 = L*dφ; e3 = N*dz"),
        "7": Equation(
            "d(ea) + wedge(ω_upper_ab, eb) = 0; ω_ab = -ω_ba",
            "1, 6",
            note="Like Eq. (11), it is compared with the connection from the Christoffel symbols.",
        ),
        "8": Equation("d(e0) = N'*wedge(dr, dt) = -N'/N*wedge(e0, e1)", "6"),
        "9": Equation("d(e2) = L'*wedge(dr, dφ) = -L'/L*wedge(e2, e1)", "6"),
        "10": Equation("d(e3) = N'*wedge(dr, dz) = -N'/N*wedge(e3, e1)", "6"),
        "11": Equation("ω01 = N'/N*e0; ω21 = L'/L*e2; ω31 = N'/N*e3", "1, 6"),
        "12": Equation("Γ_mu = 1/8*ω_abmu*commutator(γa, γb)"),
        "13": Equation("γΓ = 1/2*γ1*d_dr*ln(N^2*L) = γ1*A", "11, 12"),
        "14": Equation("i*γnabla = i*γ0/N*d_t + i*γ1*(d_r + A) + i*γ2/L*d_φ + i*γ3/N*d_z", "6, 13"),
        "15": Equation("A = N'/N + L'/(2*L) = d_dr*ln(N*sqrt(L)) = 1/2*d_dr*ln(N^2*L)", "13"),
    },
    "The Dirac oscillator and its radial system": {
        "16": Equation("p_r → p_r - i*M*ω*β_D*r; β_D = γ0"),
        "17": Equation("(i*γnabla + i*M*ω*r*γ1*β_D - M)*Ψ = 0", "14, 16"),
        "18": Equation("Ψ_js = exp(-i*E*t + i*j*φ)*column(f*χ_s, -i*v*χ_minus_s); σ3*χ_s = s*χ_s"),
        "19": Equation("(E/N*γ0 + i*γ1*(D_r + M*ω*r*β_D) + i*γ2/L*d_φ - M)*Ψ = 0", "17"),
        "20": Equation("(E/N - M)*phi + (i*σ1*(D_r - M*ω*r) + i*σ2/L*d_φ)*χ = 0", "19"),
        "21": Equation("(-i*σ1*(D_r + M*ω*r) - i*σ2/L*d_φ)*phi - (E/N + M)*χ = 0", "19"),
        "22": Equation("v' + (A - M*ω*r + s*j/L)*v + (E/N - M)*f = 0", "17, 18"),
        "23": Equation("f' + (A + M*ω*r - s*j/L)*f - (E/N + M)*v = 0", "17, 18"),
        "24": Equation("U = N*sqrt(L)*f; V = N*sqrt(L)*v"),
        "25": Equation(
            "B = M*ω*r - s*j/L; ε_plus = E/N + M; ε_minus = E/N - M",
            "",
            f"{_FERMION}.physical_coefficients",
        ),
        "26": Equation("U' + B*U - ε_plus*V = 0", "23, 24, 25", _STEPS),
        "27": Equation("V' - B*V + ε_minus*U = 0", "22, 24, 25", _STEPS),
        "28": Equation("H_js*Y = E*W*Y; Y = column(U, V)", "26, 27", "solvers.galerkin.form.Form"),
        "29": Equation("H_js = matrix(M, -d_r + B, d_r + B, -M); W = 1/N*I_2", "26, 27", _PENCIL),
        "30": Equation(
            "integral(dr*conj(X_1)*(-d_r + B)*Y_2)"
            " = integral(dr*conj((d_r + B)*X_1)*Y_2) - boundary(conj(X_1)*Y_2)",
            "25",
        ),
        "31": Equation(
            "(E_m - E_n)*integral(dr*dagger(Y_n)*W*Y_m) = 0",
            "28, 29",
            "paper.vortex_checks.orthogonality",
            "The integrand is a total derivative, which the boundary conditions remove.",
        ),
        "32": Equation(
            "norm(Ψ)^2 = 2*π*integral(dr/N*(abs(U)^2 + abs(V)^2))",
            "2, 18, 24",
            "particles.system.ParticleSystem.density",
        ),
        "33": Equation(
            "U'' - ε_plus'/ε_plus*U' + (ε_plus*ε_minus + B' - B^2 - ε_plus'/ε_plus*B)*U = 0",
            "26, 27",
            _DECOUPLED,
        ),
        "34": Equation(
            "V'' - ε_minus'/ε_minus*V' + (ε_plus*ε_minus - B' - B^2 + ε_minus'/ε_minus*B)*V = 0",
            "26, 27",
            "paper.residuals.matching_residual",
        ),
    },
    "Boundary conditions and exact levels": {
        "35": Equation("L = ell*r + order(r^3)"),
        "36": Equation("p*(p - 1) = (j/ell)^2 - s*j/ell", "33, 35"),
        "37": Equation("U ~ r^(α_U + 1/2); V ~ r^(α_V + 1/2)", "", "solvers.ends.Axis"),
        "38": Equation(
            "α_U = abs(j/ell - s/2); α_V = abs(j/ell + s/2)",
            "33, 34, 35, 37",
            "solvers.galerkin.basis.axis_indices",
        ),
        "39": Equation(
            "U ∝ exp(-M*ω*r^2/2); V ∝ exp(-M*ω*r^2/2)",
            "4, 33, 34",
            "solvers.ends.Barrier",
            "It holds up to a power of r.",
        ),
        "40": Equation(
            "U'' + (E^2 - M^2 + M*ω*(1 + 2*s*j) - M^2*ω^2*r^2 - j*(j - s)/r^2)*U = 0", "33"
        ),
        "41": Equation(
            "U_njs ∝ r^(abs(m_js) + 1/2)*exp(-M*ω*r^2/2)*laguerre(n, abs(m_js), M*ω*r^2)", "40"
        ),
        "42": Equation(
            "E^2 = M^2 + 2*M*ω*(2*n + abs(m_js) - s*m_js)", "40", f"{_FERMION}.cone_energies"
        ),
        "43": Equation("λ_js = j/b - s/2"),
        "44": Equation(
            "E^2/a^2 = M^2 + 2*M*ω*(2*n + abs(λ_js) - s*λ_js)",
            "33, 43",
            f"{_FERMION}.cone_energies",
        ),
    },
    "The three solvers": {
        "45": Equation(
            "phi_n = (2*κ^(α + 1)*factorial(n)/Γ(n + α + 1))^(1/2)"
            "*r^(α + 1/2)*exp(-κ*r^2/2)*laguerre(n, α, κ*r^2)",
            "41",
            "solvers.galerkin.basis.laguerre_functions",
            "The norm is integrated for any α and κ, and for n = 0 to 3.",
        ),
        "46": Equation("S_U = integral(dr*phi_Ui*phi_Uj)", "", _PENCIL),
        "47": Equation("W_U = integral(dr/N*phi_Ui*phi_Uj)", "", _PENCIL),
        "48": Equation("C = integral(dr*phi_Ui*(-d_r + B)*phi_Vj)", "", _PENCIL),
        "49": Equation("H_matrix*c_vector = E*W_matrix*c_vector", "28", _PENCIL),
        "50": Equation(
            "H_matrix = matrix(M*S_U, C, transpose(C), -M*S_V); W_matrix = matrix(W_U, 0, 0, W_V)",
            "29, 30, 46, 47, 48",
            _PENCIL,
            "It is projected on two arbitrary functions for each component.",
        ),
        "51": Equation("U = R*cos(θ); V = R*sin(θ)", "", "solvers.fundamental.phase"),
        "52": Equation(
            "θ' = B*sin(2*θ) - ε_minus*cos(θ)^2 - ε_plus*sin(θ)^2",
            "26, 27, 51",
            "solvers.pruefer.phase.Mismatch",
        ),
        "53": Equation(
            "Δ(E) = sin(θ_L(r_m) - θ_R(r_m)) = 0",
            "51",
            "solvers.pruefer.roots.residuals",
            "The sine is the Wronskian of the two solutions, which vanishes at a level.",
        ),
        "54": Equation(
            "Match_U(E) = (U_L*U_R' - U_L'*U_R)/(sqrt(U_L^2 + U_L'^2)*sqrt(U_R^2 + U_R'^2))",
            "",
            "solvers.second_order.matching.Matching",
        ),
    },
    "The vortex": {
        "55": Equation(
            "Lag_m = DΦ_squared - 1/4*F_squared - λ/4*(abs(Φ)^2 - η^2)^2",
            "",
            "backgrounds.strings.abelian.potential",
        ),
        "56": Equation("m_s^2 = λ*η^2; m_v^2 = 2*e^2*η^2; β = λ/e^2 = 2*m_s^2/m_v^2", "55"),
        "57": Equation("X(r_half) = 1/2", "", "backgrounds.strings.background.Vortex.r_half"),
        "58": Equation(
            "X'' + (2*N'/N + L'/L)*X' = β/2*X*(X^2 - 1) + ν^2*P^2*X/L^2",
            "1, 55",
            f"{_STRING}.second_derivatives",
        ),
        "59": Equation(
            "P'' + (2*N'/N - L'/L)*P' = 2*X^2*P", "1, 55", f"{_STRING}.second_derivatives"
        ),
        "60": Equation(
            "N'' = -ε/2*N*T_φφ - N'^2/(2*N)", "1, 5, 55", f"{_STRING}.second_derivatives"
        ),
        "61": Equation(
            "L'' = -ε*L*ρ - L*N''/N - N'*L'/N", "1, 5, 55", f"{_STRING}.second_derivatives"
        ),
        "62": Equation(
            "ρ = X'^2 + ν^2*P'^2/(2*L^2) + ν^2*X^2*P^2/L^2 + β/4*(X^2 - 1)^2",
            "1, 55",
            f"{_STRING}.Energy.rho",
        ),
        "63": Equation(
            "T_φφ = X'^2 - ν^2*P'^2/(2*L^2) - ν^2*X^2*P^2/L^2 + β/4*(X^2 - 1)^2",
            "1, 55",
            f"{_STRING}.Energy.T_phi",
        ),
        "64": Equation(
            "N'^2/N^2 + 2*N'*L'/(N*L) = -ε*T_rr;"
            " T_rr = -X'^2 - ν^2*P'^2/(2*L^2) + ν^2*X^2*P^2/L^2 + β/4*(X^2 - 1)^2",
            "1, 5, 55",
            f"{_STRING}.constraint",
        ),
        "65": Equation(
            "X = r*x(r); P = 1 - r^2*q(r); L = r*ell(r)", "", "paper.offset_vortex.OffsetVortex"
        ),
        "66": Equation("N_bar = N/a; E_script = E/a", "", "levels.solution.Solution.describe"),
    },
    "The supplement": {
        "S1": Equation("N = 1 + (a - 1)*(r^2/(r^2 + r_c^2))", "", _TEST_GEOMETRY),
        "S2": Equation("L = r + (b - 1)*(r^3/(r^2 + r_c^2)) + c*tanh(r/r_c)^3", "", _TEST_GEOMETRY),
        "S3": Equation("a = 0.94; b = 0.72; c = 0.35; r_c = 1.2"),
        "S4": Equation(
            "P_tail = integral(dr/N*(abs(U)^2 + abs(V)^2), r_t, r_max)"
            "/integral(dr/N*(abs(U)^2 + abs(V)^2), 0, r_max)",
            "",
            "solvers.galerkin.solver.localisation",
        ),
    },
}
EQUATIONS = {number: x for section in SECTIONS.values() for number, x in section.items()}
#: The equations that choose the physical model, unlike definitions that only name something.
ASSUMPTIONS = ("1", "3", "4", "5", "16", "18", "35", "55")
