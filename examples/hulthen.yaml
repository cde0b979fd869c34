# A formula for four levels, of which two exist. It rests on the Greene–Aldrich approximation of 1/r²,
# so it is judged on both equations. Run: vortex-spectra judge examples/hulthen.yaml
paper: false
title: Hulthén's potential around a global monopole
studies:
  approximated:
    equation:
      text: alpha^2*u'' + (2*E + 2*d/expm1(d*r) - l*(l + 1)*d^2*exp(d*r)/expm1(d*r)^2)*u = 0
      parameters: &parameters {alpha: 0.8, d: 0.2, l: 1}
    claims: &claims
      - source: The closed form
        rows: {n: [0, 1, 2, 3]}
        formula: -1/2*(1/(alpha*(n + 1/2) + sqrt(alpha^2/4 + l*(l + 1)))
          - d/2*(alpha*(n + 1/2) + sqrt(alpha^2/4 + l*(l + 1))))^2
  exact:
    equation:
      text: alpha^2*u'' + (2*E + 2*d/expm1(d*r) - l*(l + 1)/r^2)*u = 0
      parameters: *parameters
    claims: *claims
