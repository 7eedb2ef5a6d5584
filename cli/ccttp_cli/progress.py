"""A progress bar with the best value so far, on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

STEPS = 1000


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Yields a function that shows the fraction done and a remark. The bar appears at the first call."""
    with ExitStack() as stack:
        bar: Any = None

        def show(fraction: float, remark: str) -> None:
            nonlocal bar
            if not sys.stderr.isatty():
                return
            if bar is None:
                bar = stack.enter_context(
                    click.progressbar(
                        length=STEPS,
                        width=24,
                        show_eta=False,
                        item_show_func=lambda text: text,
                        file=sys.stderr,
                    )
                )
            bar.current_item = remark
            bar.make_step(round(min(fraction, 1) * STEPS) - bar.pos)
            bar.render_progress()

        yield show
