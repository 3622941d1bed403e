// The commands that need OpenCV are a program of their own, so that the others start without it.
#pragma once

#include <array>
#include <string_view>

namespace app::cli {

struct OpticsCommand {
  std::string_view parent;  ///< The command that it belongs to, if any.
  std::string_view name;
  std::string_view help;
};

constexpr std::array<OpticsCommand, 4> kOpticsCommands{{
    {"calibrate", "pattern", "Draw a grid of points to show on a screen"},
    {"calibrate", "points", "Measure fall-off and blur from photographs of the grid"},
    {"", "deblur", "Undo the blur that `calibrate points` measured"},
    {"", "bokeh", "Choose the shape of the blur afterwards"},
}};

/// If the command line names one of those, and that program is installed, it replaces this process.
void hand_over_to_optics(int argc, char** argv);

}  // namespace app::cli
