"""Whether a scattered fermion sees the core better than a confined one."""
