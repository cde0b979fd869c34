"""Sizes past which a request is refused before any work is done.

Each lies far beyond ordinary use. They keep a slip, or a damaged file, from exhausting the time or
the memory of a machine.
"""

# One case: a particle on a background, with one value for each parameter.

#: The levels of one case. The default solver finds them a group at a time.
MAX_LEVELS = 2000
#: The other solvers hold all their levels at once, and the memory grows as the square of the count.
MAX_LEVELS_AT_ONCE = 500
#: The angular momentum |j|.
MAX_ABS_J = 1000.5
#: The functions of each component in a Galerkin basis.
MAX_BASIS_SIZE = 1500
#: A length or an energy lies within this factor of 1, so that its powers stay finite.
MAX_SCALE = 1e12

# The field theory of a cosmic string.

#: The winding number of any scalar.
MAX_WINDING = 50
#: The scalar and gauge fields of a user's model, together.
MAX_FIELDS = 8

# A study: a scan over many cases.

#: The number of cases.
MAX_CASES = 1_000_000
#: The number of batches of cases, each of which is a job of the workflow.
MAX_BATCHES = 10_000
#: The rows of any one table of results.
MAX_STUDY_ROWS = 10_000_000
#: The rows that one level takes in a table of wave functions.
ROWS_PER_STATE = 400

# A table that the user gives as a file.

#: The number of rows.
MAX_TABLE_ROWS = 1_000_000
#: The size in bytes, after decompression.
MAX_TABLE_BYTES = 256 * 2**20
#: The characters of one line.
MAX_LINE = 100_000
#: The characters of one number. The limit keeps the regular expressions that read it fast.
MAX_NUMBER_LENGTH = 200

# A configuration file.

#: The size in bytes.
MAX_CONFIG_BYTES = 16 * 2**20
#: The depth to which lists and mappings nest.
MAX_NESTING = 20
#: The characters of one value.
MAX_VALUE = 4096
#: The number of values, with aliases expanded.
MAX_CONFIG_VALUES = 2_000_000

# A formula.

#: The number of characters.
MAX_FORMULA = 1000
#: The depth to which operations nest.
MAX_FORMULA_DEPTH = 100
