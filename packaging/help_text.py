"""Reads a program's commands and options from its own --help, as CLI11 lays that out."""

import re
import subprocess
from dataclasses import dataclass, field
from typing import Iterator

HELP_COLUMN = 30  # Characters: the programs' kHelpColumn.
COMMAND_SECTIONS = ("Commands", "Subcommands")
VERBATIM_SECTIONS = ("Examples", "Keys")


@dataclass
class Entry:
    """An option, a positional argument or a command."""

    term: str
    help: str
    details: list[str] = field(default_factory=list)

    @property
    def flags(self) -> list[str]:
        return [name for name in self.term.split()[0].split(",") if name.startswith("-")]

    @property
    def value(self) -> str:
        """What the option takes, such as NUMBER or on|off; empty if it takes nothing."""
        words = self.term.split()
        return words[1] if len(words) > 1 and not words[1].endswith(":") else ""

    @property
    def choices(self) -> list[str]:
        if "|" in self.value:
            return self.value.split("|")
        return [found[1] for line in self.details if (found := re.match(r"([\w-]+): ", line))]

    @property
    def takes_file(self) -> bool:
        return self.value in ("FILE", "TEXT")


@dataclass
class Section:
    """Entries, or lines to be shown as they are. Without a title, it is a remark."""

    title: str
    entries: list[Entry] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)


@dataclass
class Command:
    words: list[str]  # Such as devignette, profile, show.
    summary: str
    arguments: str  # The usage line after the words.
    sections: list[Section]
    commands: list["Command"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " ".join(self.words)

    @property
    def options(self) -> list[Entry]:
        return [entry for section in self.sections for entry in section.entries if entry.flags]

    def walk(self) -> Iterator["Command"]:
        yield self
        for command in self.commands:
            yield from command.walk()


def _add_line(section: Section, line: str, following: str) -> None:
    def indent(text: str) -> int:
        return len(text) - len(text.lstrip())

    if section.title in VERBATIM_SECTIONS or not section.title:
        section.lines.append(line.strip())
    elif indent(line) >= HELP_COLUMN and section.entries[-1].help:
        section.entries[-1].details.append(line.strip())
    elif indent(line) >= HELP_COLUMN:
        section.entries[-1].help = line.strip()
    elif indent(following) == HELP_COLUMN and line[HELP_COLUMN - 2:HELP_COLUMN] != "  ":
        section.entries.append(Entry(line.strip(), ""))  # So long that its help is below it.
    else:
        section.entries.append(Entry(line[:HELP_COLUMN].strip(), line[HELP_COLUMN:].strip()))


def read_command(program: str, words: list[str]) -> Command:
    """Asks `program` about the command that `words` name, and about those within it."""
    text = subprocess.run([program, *words[1:], "--help"], check=True, stdout=subprocess.PIPE,
                          encoding="utf-8").stdout
    summary, _, rest = text.partition("\nUsage: ")
    usage, *lines = rest.splitlines()

    sections = [Section("")]
    for line, following in zip(lines, [*lines[1:], ""]):
        if line.startswith(" "):
            _add_line(sections[-1], line, following)
        elif line.endswith(":"):
            sections.append(Section(line[:-1]))
        elif line:
            sections.append(Section("", lines=[line]))

    command = Command(words, summary.strip(), usage[usage.index("["):], sections)
    command.commands = [read_command(program, [*words, entry.term])
                        for section in sections if section.title in COMMAND_SECTIONS
                        for entry in section.entries]
    return command
