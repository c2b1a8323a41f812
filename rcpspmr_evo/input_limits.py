"""The largest input that is accepted. Anything beyond is refused before it costs time or memory."""

MAX_FILE_BYTES = 256 * 2**20
MAX_ACTIVITIES = 500_000
MAX_NESTING = 50
MAX_NUMBER = 10**15
