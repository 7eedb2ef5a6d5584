"""Limits on the size of the work that a request asks for."""

from ccttp import InputError, Instance, ProblemSpec, RunSpec
from ccttp_store.settings import Settings


def check_limit(settings: Settings, name: str, amount: float, noun: str, field: str | None = None) -> None:
    """Raises InputError if `amount` is over the limit in the setting called `name`."""
    if amount > (limit := getattr(settings, name)):
        reason = f"{amount:,.15g} {noun} are over the limit of {limit:,.15g} (CCTTP_{name.upper()})"
        raise InputError(reason, field=field)


def check_scenarios(settings: Settings, count: int, items: int) -> None:
    check_limit(settings, "max_scenarios", count, "scenarios", "scenarios")
    check_limit(settings, "max_scenario_weights", count * items, "weights (scenarios × items)", "scenarios")


def check_spec(settings: Settings, instance: Instance, spec: ProblemSpec) -> None:
    """Raises InputError if a spec is over a limit. Call it before the table of scenarios is built."""
    if spec.scenarios is not None:
        check_scenarios(settings, spec.scenarios.size, instance.item_count)
    if isinstance(spec, RunSpec):
        check_limit(settings, "max_time_limit_s", spec.time_limit_s, "seconds", "time_limit_s")
        check_limit(settings, "max_threads", spec.threads, "threads", "threads")
