"""The largest layout that can be stored."""

MAX_PLACES = 2_500  # walking times are held for every pair
MAX_CORRIDORS = 10_000
MAX_CORRIDOR_SECONDS = 3_600
MAX_METRES = 100_000
MAX_CODE_LENGTH = 64
MAX_NAME_LENGTH = 200
MAX_ALIASES = 30
MAX_LEVEL = 99
