"""Writes a program and all its commands as one man page."""

from typing import Iterator

from help_text import Command, Section

PROGRAMS = ("devignette", "devignette-ffmpeg", "devignette-player")


def _escape(text: str) -> str:
    for plain, roff in (("\\", r"\e"), ("-", r"\-"), ("'", r"\(aq"), ("`", r"\(ga"),
                        ("^", r"\(ha")):
        text = text.replace(plain, roff)
    return r"\&" + text if text.startswith(".") else text


def _section(section: Section) -> Iterator[str]:
    if not section.title:
        for line in section.lines:
            yield from (".PP", _escape(line))
        return
    yield f".SS {_escape(section.title)}"
    if section.lines:
        yield from (".EX", *map(_escape, section.lines), ".EE")
    for entry in section.entries:
        names = _escape(", ".join(entry.flags) or entry.term.split()[0])
        value = rf" \fI{_escape(entry.value)}\fR" if entry.flags and entry.value else ""
        yield from (".TP", rf"\fB{names}\fR{value}", _escape(entry.help))
        for detail in entry.details:
            yield from (".br", _escape(detail))


def _synopsis(command: Command) -> str:
    return rf"\fB{_escape(command.name)}\fR {_escape(command.arguments)}"


def man_page(program: Command, version: str) -> Iterator[str]:
    purpose = program.summary.split(". ")[0].rstrip(".")
    yield f'.TH {program.name.upper()} 1 "" "devignette {version}" "User Commands"'
    yield from (".nh", ".ad l")
    yield from (".SH NAME", _escape(f"{program.name} - {purpose[0].lower()}{purpose[1:]}"))

    yield ".SH SYNOPSIS"
    for command in program.walk():
        if not command.commands:
            yield from (_synopsis(command), ".br")

    for command in program.walk():
        if command is program:
            yield ".SH DESCRIPTION"
        elif command.commands:
            continue
        else:
            yield from (f".SH {command.name.upper()}", _synopsis(command), ".PP")
        yield _escape(command.summary)
        for section in command.sections:
            yield from _section(section)

    yield from (".SH EXIT STATUS", "0 when done, 1 on failure, 2 on wrong usage.", ".SH SEE ALSO")
    yield ", ".join(rf"\fB{_escape(name)}\fR(1)" for name in PROGRAMS if name != program.name)
