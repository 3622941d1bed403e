// What the programs' command lines share. CLI11 is slow to compile, so only a main file includes
// this.
#pragma once

#include <CLI/CLI.hpp>
#include <string>

#include "app/console.h"
#include "app/failure.h"

namespace app {

/// Call it before adding commands, which inherit the style.
inline void set_style(CLI::App& app) {
  constexpr size_t kHelpColumn = 30;  // Characters. The longest flag and its value fit.
  app.get_formatter()->column_width(kHelpColumn);
  app.get_formatter()->label("REQUIRED", "");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.group("Commands");
  app.option_defaults()->take_last();
  app.set_help_flag("-h,--help", "show this help");
}

/// Runs the callbacks of the commands that are given. Returns false if it has printed the help or
/// the version instead.
inline bool parse(CLI::App& app, int argc, char** argv) {
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    std::string path = app.get_name();
    for (auto inner = app.get_subcommands(); !inner.empty(); inner = inner[0]->get_subcommands()) {
      path += " " + inner[0]->get_name();
    }
    throw UsageError(std::string(error.what()) + "; see `" + path + " --help`");
  }
  return true;
}

/// Runs a program, and reports what it throws. Returns its exit status.
inline int exit_status_of(void (*run)(int, char**), int argc, char** argv) {
  try {
    run(argc, argv);
    return 0;
  } catch (const UsageError& error) {
    report(error.what());
    return kExitUsage;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return kExitFailed;
}

}  // namespace app
