"""The stages of a study. Each is one job of the workflow, or one step of `in_process.py`.

A stage is a function from tables to tables, named `compute` in most modules. For bound levels:

    background → galerkin → leakage ────────┐
               → batch.shoot, Pruefer ──────┼→ cross_validation → observables → shifts
               → batch.shoot, second order ─┘

`solutions.wavefunctions` may follow. A scattering study has background → waves, once for each
solver → scattering. A typed equation has `equation.solve`, once for each
solver → `equation.compute`. Every study ends in `assemble`, and `batch`, `rows` and `solutions`
serve several stages.

A job reruns when any module that it imports changes. So stages with different imports stay in
separate modules, however short.
"""
