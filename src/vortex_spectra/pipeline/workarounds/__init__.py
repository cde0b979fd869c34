"""Everything that leans on Snakemake's internals, one fault to a module.

tests/test_workarounds.py shows each fault in a bare Snakemake. When one of those tests fails
after an upgrade, the fault is gone, and its module can go too.
"""
