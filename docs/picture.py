"""Draw the picture of physics.md. Run it in the folder docs."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

import vortex_spectra as vs
from vortex_spectra.plotting.style import COLOURS, panels, save, styled

string = vs.vortex(beta=1, epsilon=0.3)
cone = vs.cone(a=string.a, b=string.b)
r = np.linspace(0, 5, 500)
with styled():
    figure, (space, state) = panels(1, 2, 2.5)
    # A surface of revolution has the metric dr² + L² dφ² if it falls at the rate √(1 - L'²).
    L = string.L(r)
    fall = np.sqrt(np.maximum(1 - np.gradient(L, r) ** 2, 0))
    height = -cumulative_trapezoid(fall, r, initial=0)
    tip = height[-1] + L[-1] * np.sqrt(1 - string.b**2) / string.b
    real, ideal = {"color": COLOURS[0]}, {"color": COLOURS[1], "linestyle": "--"}
    space.plot(np.r_[-L[::-1], L], np.r_[height[::-1], height], label="real string", **real)
    space.plot([-L[-1], 0, L[-1]], [height[-1], tip, height[-1]], label="ideal cone", **ideal)
    space.set(aspect="equal", title="Space around the string, from the side")
    space.axis("off")
    space.legend(loc="lower center")
    for background, look in ((string, real), (cone, ideal)):
        state.plot(r[1:], vs.wavefunction(background, omega=0.5, s=-1).density(r[1:]), **look)
    state.axvspan(0, 2 * string.r_half, color="0.92", linewidth=0, zorder=0)
    state.text(0.1, 0.64, "core")
    state.set(
        xlabel="distance from the axis", ylabel="probability density", title="A trapped fermion"
    )
    state.set(xlim=(0, 5), ylim=(0, 0.72))
    save(figure, "images/physics.png")
