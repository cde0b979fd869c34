"""Metrics ds² = N² dt² - dr² - L² dφ² - N² dz². No fermions here."""
