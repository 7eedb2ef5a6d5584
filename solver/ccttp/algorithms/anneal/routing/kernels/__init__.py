"""The compiled search. Each module uses only those before it: data, journal, fitting, timing, editing, and so on."""
