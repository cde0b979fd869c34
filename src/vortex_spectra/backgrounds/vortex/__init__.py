"""The self-gravitating Einstein-Abelian-Higgs vortex."""
