# A closed form that is right. Run: vortex-spectra judge examples/oscillator_on_cone.yaml
paper: false
title: The Klein–Gordon oscillator on a cone
studies:
  cone:
    equation:
      text: R'' + R'/r + (E^2 - M^2 + 2*M*w - z^2/r^2 - M^2*w^2*r^2)*R = 0
      parameters: {M: 1, w: 0.5, l: [0, 1, -2], alpha: [0.8, 1], z: l/alpha}
    levels: 3
    claims:
      - {source: The spectrum, formula: sqrt(M^2 + 2*M*w*(2*n + abs(z)))}
      - source: The ground state for l = 1 and α = 0.8
        rows: {l: 1, alpha: 0.8, n: 0}
        printed: 1.5000
