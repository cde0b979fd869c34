# The study behind results/, which release 0.1.0 wrote. Never regenerate this folder.
paper: false
studies:
  kept:
    background: {kind: vortex, beta: 1, epsilon: 0.3}
    oscillator: {omega: [0.5, 2]}
    levels: 2
