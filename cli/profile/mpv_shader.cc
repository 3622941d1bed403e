#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <iomanip>
#include <sstream>

#include "cli/profile/writers.h"
#include "cli/shader_text.h"

namespace app::cli {
namespace {

/// On the longer side. Between them, bilinear V errs by a small share of a code for real lenses.
constexpr int kNodes = 129;

/// mpv takes "//!" for the start of a block wherever it stands, even in a comment.
std::string as_comment(std::string text) {
  for (size_t at = 0; (at = text.find("//!", at)) != std::string::npos;)
    text.insert(at + 2, 1, ' ');
  return "// " + text + '\n';
}

/// The kernel's name for the transfer that was chosen. mpv does not tell a shader the stream's.
std::string transfer_of(const Source& source) {
  const devignette_option* option = nullptr;
  for (int row = 0; option == nullptr || std::string_view(option->name) != "transfer"; ++row) {
    option = devignette_option_at(row);
  }
  std::string name = option->values[static_cast<int>(source.option("transfer"))].name;
  if (name == "auto") name = "bt1886";
  for (char& c : name) c = static_cast<char>(std::toupper(c));
  return "DV_" + name;
}

/// RGBA floats as hexadecimal bytes, the least significant first.
std::string texels(const Source& source, PictureSize nodes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (int y = 0; y < nodes.height; ++y) {
    for (int x = 0; x < nodes.width; ++x) {
      for (int channel = DEVIGNETTE_RED; channel <= DEVIGNETTE_GREY; ++channel) {
        const double light = source.at(channel, x / (nodes.width - 1.0), y / (nodes.height - 1.0));
        auto bits = std::bit_cast<uint32_t>(static_cast<float>(light));
        for (size_t byte = 0; byte < sizeof bits; ++byte, bits >>= 8) {
          text += {kDigits[bits >> 4 & 15], kDigits[bits & 15]};
        }
      }
    }
  }
  return text;
}

}  // namespace

std::string mpv_shader(const Source& source) {
  const PictureSize nodes = source.size(kNodes);
  std::ostringstream text;
  text << std::showpoint << std::boolalpha;
  // What precedes the first block is never compiled, so the name may hold any letters.
  text << as_comment("devignette: " + source.name()) << "// mpv --glsl-shader=FILE VIDEO\n\n"
       << "//!HOOK MAIN\n//!BIND HOOKED\n//!BIND FALLOFF\n//!DESC devignette\n\n"
       << "// These are devignette's options, and may be edited.\n"
       << "#define STRENGTH (" << source.option("strength") << ")\n"
       << "#define MAX_GAIN (" << source.option("max_gain") << ")\n"
       << "#define EXPOSURE (" << source.option("exposure") << ")\n"
       << "#define ADD " << (source.option("direction") != 0) << '\n'
       << "#define SOFT " << (source.option("highlights") != 0) << '\n'
       << "#define TRANSFER " << transfer_of(source) << "\n\n"
       << "#define ASPECT " << source.info().aspect << '\n'
       << "#define STRETCH " << (source.info().stretches != 0) << '\n'
       << "#define NODES vec2(" << nodes.width << ", " << nodes.height << ")\n"
       << "#define real float\n#define pick(condition, a, b) ((condition) ? (a) : (b))\n"
       << "#define DV_FUNCTION\n\n"
       << kKernel << '\n'
       << kMpvPass << '\n'
       << "//!TEXTURE FALLOFF\n//!SIZE " << nodes.width << ' ' << nodes.height << '\n'
       << "//!FORMAT rgba32f\n//!FILTER LINEAR\n//!BORDER CLAMP\n"
       << texels(source, nodes) << '\n';
  return text.str();
}

}  // namespace app::cli
