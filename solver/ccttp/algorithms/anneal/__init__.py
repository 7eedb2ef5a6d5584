"""`anneal`: searches tour and packing together, with one of three engines. docs/anneal.md is the overview."""
