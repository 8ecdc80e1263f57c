"""Limits on input, far above real use, that keep a bad file from eating time and memory."""

from typing import Final

MAX_FILE_BYTES: Final = 64 * 2**20
MAX_DOMAIN_LENGTH: Final = 1_000_000
MAX_DOMAINS: Final = 100_000
MAX_NESTING: Final = 1_000
# Composite domains may add this many domains to an input, beyond one for each of its characters.
MAX_EXPANSION: Final = 2_000_000
MAX_EQUAL_BASES: Final = 1_000_000
MAX_MISTAKES: Final = 100
