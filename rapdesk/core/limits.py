"""The stated size limits and tolerances."""

MAX_FILE_BYTES = 100_000_000
MAX_SUBSYSTEMS = 5_000
MAX_COMPONENTS = 200
MAX_UNITS = 2_000
# A subsystem may have more only if it needs nearly all of them, as in a bill of materials.
MAX_CHOSEN_UNITS = 200
MAX_LOADS = 24
MAX_CHAIN_STATES = 1_000
MAX_TESTED_STATES = 500
MAX_LISTED = 24
MAX_CAPACITY_LEVELS = 5_000
MAX_RESOURCES = 16
MAX_OBJECTIVES = 4
MAX_NESTING = 50
MAX_PATHS = 10_000
MAX_FORMULA_LENGTH = 200
MAX_NAME_LENGTH = 500
# Products and sums of numbers this large still fit in a double.
MAX_NUMBER = 1e100

# A hair under 1e-9, so that no total in cents lies on a limit's very edge, where the order of adding would decide.
LIMIT_TOLERANCE = 1e-9 - 2**-37
EQUAL_TOLERANCE = 1e-12
