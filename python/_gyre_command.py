"""The `gyre` command. It lies outside the package, so that it starts without importing NumPy."""
import os
import signal
import subprocess
import sys

PACKAGE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "gyre")
PROGRAM = os.path.join(PACKAGE, "native", "gyre")


def refuse(cause: str, then: str) -> int:
    with open(os.path.join(PACKAGE, "packages.txt"), encoding="ascii") as packages:
        print(f"gyre: {cause}; run\n  sudo apt-get install {packages.read().strip()}{then}", file=sys.stderr)
    return 2


def main() -> int:
    if not os.path.exists(PROGRAM):
        return refuse("it was built without the image libraries", "\nand install Gyre again, with --no-cache-dir")
    trial = subprocess.run([PROGRAM, "--version"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if trial.returncode == 127:
        return refuse(f"a system library is missing ({trial.stderr.strip().split(': ', 2)[-1]})", "")
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(PROGRAM, ["gyre", *sys.argv[1:]])
