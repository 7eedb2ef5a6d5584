"""Starting PostgreSQL when ccttp runs as root, since PostgreSQL refuses to run as root.

It runs as `nobody`, who usually can reach neither its binaries nor its data, both being under /root. Rather
than open those folders to everyone, the process keeps one capability that lets it pass through them.
"""

import ctypes
import os
import sys
from pathlib import Path

from ccttp_cli.errors import ServiceError
from ccttp_cli.processes import libc

NOBODY = 65534
CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH = 1, 2
CAP_CHOWN, CAP_SETGID, CAP_SETUID, CAP_SETPCAP = 0, 6, 7, 8
CAPABILITY_VERSION = 0x20080522
PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP = 28, 4
PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE = 47, 2


def hand_over(folder: Path) -> None:
    """Under root, give a folder and its content to `nobody`. It may have been copied from another user."""
    if os.geteuid() != 0:
        return
    needed = (CAP_CHOWN, CAP_DAC_OVERRIDE, CAP_SETGID, CAP_SETUID, CAP_SETPCAP)
    if sys.platform != "linux" or not all(map(_has, needed)):
        raise ServiceError(
            "PostgreSQL refuses to run as root, and this system does not let root start it as another user; "
            "run ccttp as an ordinary user, or set CCTTP_DATABASE_URL"
        )
    if folder.stat().st_uid != NOBODY:
        for path in (*folder.rglob("*"), folder):
            os.lchown(path, NOBODY, NOBODY)


def leave_root() -> None:
    """Under root, become `nobody` and keep one capability. Call it in the child, between fork and exec."""
    if os.geteuid() != 0:
        return
    # CAP_DAC_READ_SEARCH allows only reading, but containers lack it by default.
    capability = CAP_DAC_READ_SEARCH if _has(CAP_DAC_READ_SEARCH) else CAP_DAC_OVERRIDE
    libc("prctl", PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP, 0, 0, 0)
    os.setgroups([])
    os.setgid(NOBODY)
    os.setuid(NOBODY)
    only = 1 << capability
    libc("capset", (ctypes.c_uint32 * 2)(CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)(only, only, only))
    libc("prctl", PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, capability, 0, 0)


def _has(capability: int) -> bool:
    sets = (ctypes.c_uint32 * 6)()
    libc("capget", (ctypes.c_uint32 * 2)(CAPABILITY_VERSION, 0), sets)
    return bool(sets[0] >> capability & 1)
