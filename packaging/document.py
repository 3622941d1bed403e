"""Derives a program's man page and shell completion from its help, so that they cannot go stale.

usage: document.py PROGRAM VERSION MAN_PAGE BASH_COMPLETION ZSH_COMPLETION
"""

import sys
from pathlib import Path

from completion import bash, zsh
from help_text import read_command
from man_page import man_page


def main() -> None:
    path, version, *outputs = sys.argv[1:]
    program = read_command(path, [Path(path).name])
    texts = (man_page(program, version), bash(program), zsh(program))
    for output, lines in zip(outputs, texts, strict=True):
        Path(output).write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
