"""The stages of a study. Each `compute` is one job of the workflow, or one step of `in_process`.

background → galerkin → leakage ┐
           → pruefer ───────────┼→ cross_validation → observables → shifts → wavefunctions
           → second_order ──────┘

A scattering study has background → waves, once for each solver → scattering.
A typed equation has `equation.solve`, once for each method → `equation.compute`.
Every study ends in `assemble`. `batch`, `confirmed`, `rows` and `case_table` serve several stages.
"""
