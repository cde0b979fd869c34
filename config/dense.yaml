# Finer grids for the studies beyond the paper.
studies:
  validity:
    background: {beta: {from: 0.1, to: 50, count: 41}}
    oscillator: {omega: {count: 61}}
  winding:
    background: {beta: {count: 25}}
