#include "cli/handover.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <string>

#include "app/failure.h"

namespace app::cli {

void hand_over_to_optics(int argc, char** argv) {
  const auto word = [&](int index) { return std::string_view(index < argc ? argv[index] : ""); };
  const auto named = [&](const OpticsCommand& command) {
    return command.parent.empty() ? word(1) == command.name
                                  : word(1) == command.parent && word(2) == command.name;
  };
  if (std::ranges::none_of(kOpticsCommands, named)) return;

  // From this program's own place, so that a build tree and a moved installation find their own.
  namespace fs = std::filesystem;
  std::error_code unknown;
  const fs::path self = fs::read_symlink("/proc/self/exe", unknown);
  const fs::path here = unknown ? fs::path(DEVIGNETTE_BINDIR) : self.parent_path();
  const fs::path installed = fs::path(DEVIGNETTE_OPTICS_DIR).lexically_relative(DEVIGNETTE_BINDIR);
  for (const fs::path& folder : {installed, fs::path("../optics")}) {
    const fs::path program = (here / folder / "devignette-optics").lexically_normal();
    execv(program.c_str(), argv);
    if (errno != ENOENT) throw Failure(program.string() + ": cannot run: " + std::strerror(errno));
  }
}

}  // namespace app::cli
