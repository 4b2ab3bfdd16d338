"""Stop before pip does, where requirements.txt has no wheels. It must run on any Python 3."""

import platform
import sys
import sysconfig

OLDEST, NEWEST = (3, 11), (3, 14)
MACHINES = {"Linux": ("x86_64", "aarch64"), "Darwin": ("arm64",)}
GLIBC = (2, 28)
NEEDS = (
    "The pinned packages need CPython {}.{} to {}.{}, on Linux (x86-64 or arm64, with glibc {}.{} "
    "or later) or on macOS with Apple silicon."
).format(*OLDEST, *NEWEST, *GLIBC)


def obstacle() -> str:
    """Say what keeps the pins from installing here, if anything does."""
    system, machine = platform.system(), platform.machine()
    libc, release = platform.libc_ver()
    if system == "Windows":
        return "This is Windows: run make inside WSL."
    if system == "Darwin" and machine == "x86_64":
        return "This Python is built for an Intel Mac. On Apple silicon, install an arm64 Python."
    if machine not in MACHINES.get(system, ()):
        return f"This is {system} on {machine}."
    if system == "Linux" and (libc != "glibc" or _version(release) < GLIBC):
        return f"This Linux has {libc or 'another C library'} {release}".strip() + "."
    python = platform.python_implementation()
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        python = f"free-threaded {python}"
    if python != "CPython" or not OLDEST <= _version(platform.python_version()) <= NEWEST:
        return f"This is {python} {platform.python_version()}: try make PYTHON=python3.12."
    return ""


def _version(text: str) -> "tuple[int, ...]":
    return tuple(int(part) for part in text.split(".")[:2])


if __name__ == "__main__":
    found = obstacle()
    sys.exit(f"{found}\n{NEEDS}" if found else 0)
