"""What several commands share."""

import signal
from argparse import ArgumentParser, ArgumentTypeError


def count(text: str) -> int:
    """A flag's value as a whole number from 1 up."""
    if not text.strip().isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"must be a whole number from 1 up, got {text!r}")
    return int(text)


def jobs_option(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", type=count, help="notebooks at a time (one for each core)")


def stop_cleanly() -> None:
    """Let both signals unwind the run and end its kernels, even in a shell's background job."""
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, signal.default_int_handler)
