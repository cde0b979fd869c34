# Four claims of E. O. Silva's paper, as a referee would type them.
#   vortex-spectra judge examples/this_paper.yaml
paper: false
title: Check of "Dirac oscillator in a self-gravitating cosmic string"
reference: E. O. Silva (2026)
studies:
  cone:
    background: {kind: cone, a: 0.96, b: [0.72, 0.9]}
    oscillator: {omega: 0.25, j: [0.5, 1.5], s: 1}
    claims:
      - source: The closed form on the cone
        formula: a*sqrt(mass^2 + 4*mass*omega*n)
  string:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {omega: 0.5, j: [0.5, 1.5], s: [1, -1]}
    claims:
      # The paper solves its string a little differently, which moves each shift by 0.004 to 0.006.
      - {source: Table S4, quantity: 100*shift, printed: table_s4.csv, within: 0.02}
      - {source: The core lowers each level, statement: energy < cone_energy}
  fixed_cone:
    background: {kind: vortex, beta: [0.5, 1], b: 0.82}
    oscillator: {omega: 0.5}
    claims:
      # The table is headed E/a. The report finds that it holds E.
      - {source: Table S3, quantity: energy_normalized, printed: table_s3.csv}
