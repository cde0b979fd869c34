"""Sizes past which a request is refused before any work is done."""

MAX_LEVELS = 500
MAX_ABS_J = 1000.5
MAX_WINDING = 50
MAX_CASES = 1_000_000
MAX_STUDY_ROWS = 10_000_000
MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_BYTES = 256 * 2**20
MAX_BASIS_SIZE = 1500
