import codecs
import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import nullcontext
from io import BufferedReader, TextIOWrapper
from pathlib import Path
from typing import Any, cast

from common import commands
from common.refusals import Refusal
from tariffs.rules.quotes import Quoter


class Command(commands.Command):
    help = "Price each JSON line of a file. Needs no database."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a file of JSON lines, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        quoter, refused = Quoter(), 0
        for number, text in enumerate(_lines(file), start=1):
            if not text.strip():
                continue
            try:
                result = quoter.quote(text)
            except Refusal as refusal:
                refused += 1
                for reason in refusal.reasons:
                    self.stderr.write(f"Line {number}: {reason}")
                # Still one line out for each line in, so that answers stay in step.
                result = {"error": " ".join(refusal.reasons), "line": number}
            self.stdout.write(json.dumps(result))
        if refused:
            raise Refusal(f"{refused} of the lines could not be priced.")


def _lines(name: str) -> Iterator[str]:
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as opened:
            stream = cast(BufferedReader, opened)
            wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            yield from TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="replace")
    except OSError as error:
        raise Refusal(f"Cannot read {name}: {error.strerror}.") from None
