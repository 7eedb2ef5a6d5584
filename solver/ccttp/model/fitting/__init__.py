"""Rules of fitting. A rule says what a set of items weighs at probability α, for one kind of scenarios."""
