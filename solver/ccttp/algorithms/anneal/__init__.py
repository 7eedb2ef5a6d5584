"""`anneal`: searches tour and packing together. docs/anneal.md names the module that explains each step."""
