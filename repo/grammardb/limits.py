"""Bounds on input, which keep a stray or hostile file from exhausting memory or the stack."""

FILE_BYTES = 16 * 2**20
FILES_PER_GRAMMAR = 100
# Functions over one rule's body may recurse, because its depth is bounded here.
NESTING = 100
REPETITION = 10_000
NODES = 1_000_000
