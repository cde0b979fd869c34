"""Self-gravitating strings of scalar and gauge fields. The paper's vortex is the simplest."""
