"""Limits on input, far above real use, that keep a bad file from eating time and memory."""

from typing import Final

MAX_FILE_BYTES: Final = 64 * 2**20
# These two count characters other than comments and blanks. The second is for the languages in
# which one statement makes many complexes: seesaw circuits and Visual DSD.
MAX_PIL_CHARACTERS: Final = 10_000_000
MAX_PROGRAM_CHARACTERS: Final = 2_000_000
MAX_JSON_ENTRIES: Final = 200_000
MAX_DOMAIN_LENGTH: Final = 1_000_000
MAX_DOMAINS: Final = 100_000
MAX_NESTING: Final = 1_000
MAX_JSON_NESTING: Final = 100
# Composite domains and modules may add this many domains to an input, beyond one for each of its
# characters.
MAX_EXPANSION: Final = 2_000_000
MAX_EQUAL_BASES: Final = 1_000_000
# Given reactions are stored with their complexes spelt out, in this many characters at most.
MAX_REACTION_CHARACTERS: Final = 200_000_000
MAX_CALLS: Final = 1_000_000
MAX_SPECIES: Final = 100_000
# The words and signs of a Visual DSD program, once each call is replaced by its module's body.
MAX_EXPANDED_TOKENS: Final = 20_000_000
MAX_MISTAKES: Final = 100
