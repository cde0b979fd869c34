"""Eigenvalues of a typed second-order equation, a(x, E) y'' + b(x, E) y' + c(x, E) y = 0.

The data flows through these modules:

    parsing, problem      text -> the coefficients a, b and c, the interval and the conditions
    equation              one case: the normal form u'' + I(x, E) u = 0 and its rounding error
    probes                where the coefficients have features, such as wells and jumps
    ends, exponents       how the solutions behave at each end
    survey                the ranges of E that can hold the wanted levels, by a WKB estimate
    domain, starts        the part of the interval that those states occupy, and its end values
    mesh                  that part, cut into steps
    pruefer, elements     the two methods, each of which turns a step into a 2×2 matrix
    mismatch              the phase F(E) from those matrices, which equals n at level n
    brackets, roots       every E at which F passes a whole number
    solve, calls          error estimates, the comparison of the methods, and the table

`expression`, `evaluation` and `precise` hold the formulas as trees and evaluate them.
`perturbation` has the series on which the Pruefer steps rest.

Throughout, x is the variable, y the unknown function, and E the eigenvalue, also called the energy.
"""
