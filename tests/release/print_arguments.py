"""Prints the arguments that a pipeline's parser declares, as JSON, without running the pipeline.

It takes a script's name and its path, or a module's name and the folder that holds it.
"""

import argparse
import json
import runpy
import sys
from typing import NoReturn
from unittest import mock


def describe(action: argparse.Action) -> dict[str, object]:
    kind = getattr(action.type, "__name__", "str")
    return {
        "names": action.option_strings or [action.dest],
        "values": f"{1 if action.nargs is None else action.nargs} {kind}",
        "choices": action.choices,
        "default": None if action.default == argparse.SUPPRESS else action.default,
        "required": action.required,
    }


def print_and_exit(parser: argparse.ArgumentParser, *_args: object) -> NoReturn:
    print(json.dumps([describe(action) for action in parser._actions]))
    sys.exit()


name, path = sys.argv[1:]
with mock.patch.multiple(
    argparse.ArgumentParser, parse_args=print_and_exit, parse_known_args=print_and_exit
):
    if name.endswith(".py"):
        runpy.run_path(path, run_name="__main__")
    else:
        sys.path.insert(0, path)
        runpy.run_module(name, run_name="__main__")
