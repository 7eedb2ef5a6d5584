"""The words that all answers to "why not?" share."""


def amount(value: float) -> str:
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"


def change_of_objective(change: float) -> str:
    """A phrase that follows "would"."""
    if not change:
        return "change nothing"
    return f"{'raise' if change > 0 else 'lower'} the objective by {amount(abs(change))}"
