"""`nearfield site`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

SUMMARY = "write the notebooks as static web pages"


def options(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default="site", metavar="DIR", help="(site)")


def run(args: Namespace) -> None:
    from ..course.site import build_site

    print(f"wrote {len(build_site(args.out))} pages; start at {args.out / 'index.html'}")
