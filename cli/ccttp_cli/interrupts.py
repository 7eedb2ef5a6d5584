"""Ctrl-C as a request to stop."""

import signal
import threading


def stop_on_interrupt() -> threading.Event:
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        # Compiling cannot be stopped politely, so a second Ctrl-C ends the process.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    signal.signal(signal.SIGINT, interrupt)
    return stop
