"""Sizes past which a request is refused before any work is done."""

MAX_LEVELS = 2000
#: The other solvers hold all their levels at once, and the memory grows as the square of the count.
MAX_LEVELS_AT_ONCE = 500
MAX_ABS_J = 1000.5
MAX_WINDING = 50
MAX_FIELDS = 8
MAX_CASES = 1_000_000
MAX_STUDY_ROWS = 10_000_000
#: The rows that one level takes in a table of wave functions.
ROWS_PER_STATE = 400
MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_BYTES = 256 * 2**20
MAX_LINE = 100_000
MAX_CONFIG_BYTES = 16 * 2**20
#: A configuration's deepest nesting.
MAX_NESTING = 20
#: The characters of its longest value.
MAX_VALUE = 4096
#: The count of its values, with aliases expanded.
MAX_CONFIG_VALUES = 2_000_000
#: A formula's characters.
MAX_FORMULA = 1000
#: The depth to which its operations nest.
MAX_FORMULA_DEPTH = 100
MAX_BASIS_SIZE = 1500
MAX_SCALE = 1e12
MAX_BATCHES = 10_000
