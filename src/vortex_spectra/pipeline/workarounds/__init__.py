"""Everything that leans on the internals of Snakemake, one fault to a module.

tests/test_workarounds.py shows each fault without our code. When one of those tests fails
after an upgrade, the fault is gone, and its module can go too.
"""
