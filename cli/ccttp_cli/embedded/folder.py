"""The data folder: its lock and its layout.

ccttp.lock          held by the one `ccttp serve` that uses the folder
postgresql/18/      the database, under its major version
postgresql.log, valkey.log
ccttp.sockets/      the servers' sockets, while they run
"""

import fcntl
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from ccttp_cli.errors import ServiceError

# A socket's path has about 100 bytes, some of which the file's name takes, and it has to survive in a URL.
SOCKET_FOLDER = re.compile(r"[\w./-]{1,70}", re.ASCII)


class DataFolder(NamedTuple):
    path: Path
    sockets: Path


@contextmanager
def open_data_folder(path: Path) -> Iterator[DataFolder]:
    path = path.expanduser().resolve()
    with ExitStack() as stack:
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = stack.enter_context((path / "ccttp.lock").open("a"))
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            sockets = _socket_folder(path)
        except BlockingIOError:
            raise ServiceError(
                f"another `ccttp serve` is using {path}; stop it, or give a --data-dir"
            ) from None
        except OSError as error:
            raise ServiceError(f"cannot use {path} as the data folder: {error.strerror}") from None
        stack.callback(shutil.rmtree, sockets, ignore_errors=True)
        yield DataFolder(path, sockets)


def private_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, exist_ok=True)
    path.chmod(0o700)
    return path


def _socket_folder(data: Path) -> Path:
    """A folder for the servers' sockets. They need no password, so only its owner may enter it."""
    if SOCKET_FOLDER.fullmatch(str(data / "ccttp.sockets")):
        return private_folder(data / "ccttp.sockets")
    usable = SOCKET_FOLDER.fullmatch(f"{tempfile.gettempdir()}/ccttp-12345678")
    return Path(tempfile.mkdtemp(prefix="ccttp-", dir=None if usable else "/tmp"))
