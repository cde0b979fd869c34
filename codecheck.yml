---
# The outputs that a CODECHECK would recreate, by `make reproduce`. None has been made yet.
version: https://codecheck.org.uk/spec/config/1.0/
paper:
  title: >-
    Dirac oscillator in a self-gravitating cosmic string: confinement spectra
    beyond the conical approximation
  authors:
    - name: Edilberto O. Silva
      ORCID: 0000-0002-0297-5747
manifest:
  - file: results/tables/benchmarks.csv
    comment: Table I
  - file: results/figures/vortex.pdf
    comment: Figure 1
  - file: results/figures/confinement.pdf
    comment: Figure 2
  - file: results/tables/fixed_cone.csv
    comment: Table II
  - file: results/figures/fixed_cone.pdf
    comment: Figure 3
  - file: results/tables/second_order.csv
    comment: Table S1
  - file: results/tables/regular_core.csv
    comment: Table S2
  - file: results/figures/convergence.pdf
    comment: Figure S1
  - file: results/figures/densities.pdf
    comment: Figure S2
  - file: results/tables/cross_validation.csv
    comment: Table S3
  - file: results/figures/deficit.pdf
    comment: Figure S3
  - file: results/tables/channels.csv
    comment: Table S4
  - file: results/verdict.txt
    comment: The verdict on the paper's claims
