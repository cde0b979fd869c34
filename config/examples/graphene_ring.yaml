# Massless fermions in a ring with infinite-mass edges, on a cone with a wedge of 60° taken out.
studies:
  graphene_ring:
    background: {kind: cone, b: 5/6}
    oscillator:
      mass: 0
      omega: 0
      inner_wall: 1
      wall: 2
      flux: {from: -1, to: 1, count: 41}
      j: [-3/2, -1/2, 1/2, 3/2]
    levels: 1
    plot: {x: flux, y: energy}
