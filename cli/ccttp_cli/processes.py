"""Child processes that do not outlive their parent."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ccttp_cli.errors import ServiceError

logger = logging.getLogger("ccttp.serve")

PR_SET_PDEATHSIG = 1
START_S = 300
STOP_S = 15
RESTART_PAUSE_S = 2
LOG_LINES = 8


def libc(function: str, *arguments: object) -> None:
    widened = [ctypes.c_ulong(value) if isinstance(value, int) else value for value in arguments]
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*widened) != 0:
        raise OSError(ctypes.get_errno(), function)


@dataclass
class Child:
    """A process that can be started again. Start it from the main thread: Linux ties it to that thread."""

    name: str
    command: Sequence[str | Path]
    environment: Mapping[str, str] | None = None
    log: Path | None = None
    pass_fds: Sequence[int] = ()
    stop_signal: signal.Signals = signal.SIGTERM
    orphan_signal: signal.Signals = signal.SIGKILL
    before_start: Callable[[], None] = lambda: None
    before_exec: Callable[[], None] = lambda: None
    process: subprocess.Popen[bytes] = field(init=False)
    _started_at: float = field(init=False)

    def start(self) -> None:
        self.before_start()
        parent = os.getpid()

        def prepare() -> None:
            # First, because a change of user clears the parent-death signal.
            self.before_exec()
            if sys.platform == "linux":
                libc("prctl", PR_SET_PDEATHSIG, int(self.orphan_signal))
            if os.getppid() != parent:
                os._exit(1)

        with ExitStack() as stack:
            output = stack.enter_context(self.log.open("ab")) if self.log else None
            self.process = subprocess.Popen(
                self.command,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=self.pass_fds,
                preexec_fn=prepare,
                # Ctrl-C then reaches only the parent, which stops its children in order.
                start_new_session=True,
            )
        self._started_at = time.monotonic()

    def wait_until(self, ready: Callable[[], bool]) -> None:
        while not ready():
            if self.process.poll() is not None or time.monotonic() > self._started_at + START_S:
                raise self.failure()
            time.sleep(0.02)

    def failure(self) -> ServiceError:
        lines = self.log.read_text(errors="replace").splitlines()[-LOG_LINES:] if self.log else []
        detail = "\n".join([f"{self.log} ends:", *lines]) if lines else "its message is above"
        return ServiceError(f"{self.name} did not start; {detail}")

    def restart_if_ended(self) -> None:
        if self.process.poll() is not None and time.monotonic() > self._started_at + RESTART_PAUSE_S:
            logger.warning("%s ended with status %d; starting it again", self.name, self.process.returncode)
            self.start()

    def stop(self) -> None:
        self.process.send_signal(self.stop_signal)
        try:
            self.process.wait(STOP_S)
        except subprocess.TimeoutExpired:
            logger.warning("%s did not stop within %d s; killing it", self.name, STOP_S)
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
