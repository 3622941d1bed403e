"""Writes a program's completion for bash and for zsh."""

import re
from shlex import quote
from typing import Iterator

from help_text import Command, Entry


def _function(command: Command) -> str:
    return "_" + re.sub(r"\W", "_", command.name)


def bash(program: Command) -> Iterator[str]:
    yield f"{_function(program)}() {{"
    yield f"  local command={program.name} word words="
    yield "  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}"
    yield "  # Bash makes three words of --flag=value."
    yield "  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}"
    yield "  [[ $current == = ]] && current="
    if program.commands:
        names = " | ".join(quote(inner.name) for inner in program.walk() if inner is not program)
        yield '  for word in "${COMP_WORDS[@]:1:COMP_CWORD - 1}"; do'
        yield f'    case "$command $word" in {names}) command+=" $word" ;; esac'
        yield "  done"

    yield '  case "$command,$previous,$current" in'
    for command in program.walk():
        name = quote(command.name)
        for option in command.options:
            if option.value and not option.takes_file:
                patterns = " | ".join(f"{name},{flag},*" for flag in option.flags)
                yield f"    {patterns}) words={quote(' '.join(option.choices))} ;;"
        flags = " ".join(flag for option in command.options for flag in option.flags)
        yield f"    {name},*,-*) words={quote(flags)} ;;"
        if command.commands:
            inner_names = " ".join(inner.words[-1] for inner in command.commands)
            yield f"    {name},*) words={quote(inner_names)} ;;"
    yield "    *) compopt -o default 2>/dev/null ;;  # File names."
    yield "  esac"
    yield '  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")'
    yield "}"
    yield f"complete -F {_function(program)} {program.name}"


def _zsh_option(flag: str, option: Entry) -> str:
    description = re.sub(r"([\[\]:\\])", r"\\\1", option.help.split(" [")[0])
    if not option.value:
        return f"{flag}[{description}]"
    action = " "
    if option.choices:
        action = f"({' '.join(option.choices)})"
    elif option.takes_file:
        action = "_files"
    return f"*{flag}{'=' if flag.startswith('--') else '+'}[{description}]:{option.value}:{action}"


def zsh(program: Command) -> Iterator[str]:
    yield f"#compdef {program.name}"
    for command in program.walk():
        specs = [_zsh_option(flag, option) for option in command.options for flag in option.flags]
        specs += ["1: :->name", "*:: :->inner"] if command.commands else ["*:file:_files"]
        yield f"{_function(command)}_arguments() {{"
        yield "  local curcontext=$curcontext state state_descr line"
        yield "  _arguments -C \\\n    " + " \\\n    ".join(map(quote, specs)) + " && return"
        if command.commands:
            names = (quote(f"{inner.words[-1]}:{inner.summary}") for inner in command.commands)
            yield f"  local -a names=({' '.join(names)})"
            yield "  case $state,$line[1] in"
            yield "    name,*) _describe command names ;;"
            for inner in command.commands:
                yield f"    inner,{inner.words[-1]}) {_function(inner)}_arguments ;;"
            yield "  esac"
        yield "}"
    yield f'{_function(program)}_arguments "$@"'
