# The studies behind results/, which the release at commit 430e7b0 wrote. Never regenerate this folder.
paper: false
studies:
  ring:
    background: {kind: su2_string, beta: 1, beta_2: 3, ratio: 0.7, b: 0.8}
    oscillator:
      omega: 0.5
      vector: {formula: "-depth * exp(-r^2)", depth: [0.2, 0.4]}
      inner_wall: 0.5
      wall: 3
      wall_kind: dirichlet
    levels: 1
    observables: [mean_radius, dE_dvector_depth]
    table: {digits: 5}
    plot: {y: [energy, cone_energy]}
  waves:
    background: {kind: formula, L: "slope * r + (1 - slope) * tanh(r)", slope: 0.8}
    scattering: {energy: 1.5, j: [-1/2, 1/2], flux: 0.2, angles: [0, 2]}
