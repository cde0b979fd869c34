"""Eigenvalues of a typed second-order equation, a(x, E) y'' + b(x, E) y' + c(x, E) y = 0.

The data flows through these modules:

    parsing, problem      text -> the coefficients a, b and c, the interval and the conditions
    equation              one case: the normal form u'' + I(x, E) u = 0 and its rounding error
    probes, ends          where the coefficients have features, and how each end behaves
    survey                the ranges of E that can hold the wanted levels, by a WKB estimate
    domain, starts        the part of the interval that those states occupy, and its end values
    mesh                  that part, cut into steps
    pruefer, elements     the two methods, each of which turns a step into a 2×2 matrix
    mismatch              the phase F(E) from those matrices, which equals n at level n
    brackets, roots       every E at which F passes a whole number
    solve, calls          error estimates, the comparison of the methods, and the table

`expression` and `evaluation` hold the formulas as trees, and `perturbation` the series on which the
Pruefer steps rest. `description` words the ends for a report.

All modules share this notation:

    x, E, y     the variable, the eigenvalue (also called the energy) and the unknown function
    P, Q        the coefficients of y'' + P y' + Q y = 0
    u, I        the normal form u'' + I u = 0, where u = y exp(½∫P dx). I is called the invariant
    noise       a bound on the rounding error of I
    height      I less Langer's term 1/(4d²). It is positive in a well
    d, J, ν     the distance from an end, J = d² I - 1/4, and ν = √-J, so that u ~ d^(1/2 ± ν)
    S           the WKB phase ∫√height dx / π, also called the count. It is about n + 1/2 at level n
    F           the exact Pruefer phase in units of π, which equals n at level n
    probe       one of the fixed points x at which the equation is sampled before any mesh exists
    panel       a short stretch beside a singular point, on which Frobenius' series is summed
    edge        in `survey` and `brackets`, an E beyond which no level can exist
"""
