#include <devignette/gpu.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <iomanip>
#include <sstream>
#include <vector>

#include "cli/profile/shader_text.h"
#include "cli/profile/writers.h"

namespace app::cli {
namespace {

/// On the longer side. Between them, bilinear V errs by a small share of a code for real lenses.
constexpr int kNodes = 129;

constexpr char kCurveTexel[] =
    "#define DV_CURVE_TEXEL(index) texelFetch(CURVE, ivec2(index, 0), 0)\n";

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

std::vector<float> falloff_texels(const Source& source, PictureSize nodes) {
  std::vector<float> texels;
  for (int y = 0; y < nodes.height; ++y) {
    for (int x = 0; x < nodes.width; ++x) {
      for (int channel = DEVIGNETTE_RED; channel <= DEVIGNETTE_GREY; ++channel) {
        texels.push_back(static_cast<float>(
            source.at(channel, x / (nodes.width - 1.0), y / (nodes.height - 1.0))));
      }
    }
  }
  return texels;
}

/// The block of a texture of RGBA floats. Their bytes are hexadecimal, the least significant first.
std::string texture(const char* name, PictureSize size, const std::vector<float>& texels) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::ostringstream text;
  text << "//!TEXTURE " << name << "\n//!SIZE " << size.width << ' ' << size.height << '\n'
       << "//!FORMAT rgba32f\n//!FILTER LINEAR\n//!BORDER CLAMP\n";
  for (const float value : texels) {
    auto bits = std::bit_cast<uint32_t>(value);
    for (size_t byte = 0; byte < sizeof bits; ++byte, bits >>= 8) {
      text << kHexDigits[bits >> 4 & 15] << kHexDigits[bits & 15];
    }
  }
  return text.str() + '\n';
}

}  // namespace

std::string mpv_shader(const Source& source) {
  const PictureSize nodes = source.size(kNodes);
  const std::vector<float> curve = source.curve_texels();
  const bool has_curve = !curve.empty();
  std::ostringstream text;
  text << std::showpoint << std::boolalpha;
  // What precedes the first block is never compiled, so the name may hold any letters.
  text << as_comment("devignette: " + source.name()) << "// mpv --glsl-shader=FILE VIDEO\n\n"
       << "//!HOOK MAIN\n//!BIND HOOKED\n//!BIND FALLOFF\n"
       << (has_curve ? "//!BIND CURVE\n" : "") << "//!DESC devignette\n\n"
       << "// These are devignette's options, and may be edited.\n"
       << "#define STRENGTH (" << source.option("strength") << ")\n"
       << "#define MAX_GAIN (" << source.option("max_gain") << ")\n"
       << "#define EXPOSURE (" << source.option("exposure") << ")\n"
       << "#define ADD " << (source.option("direction") != 0) << '\n'
       << "#define SOFT " << (source.option("highlights") != 0) << '\n'
       << "#define TRANSFER " << (has_curve ? "DV_TABLE" : transfer_of(source)) << "\n\n"
       << "#define ASPECT " << source.info().aspect << '\n'
       << "#define STRETCH " << (source.info().stretches != 0) << '\n'
       << "#define NODES vec2(" << nodes.width << ", " << nodes.height << ")\n"
       << "#define real float\n#define pick(condition, a, b) ((condition) ? (a) : (b))\n"
       << "#define DV_FUNCTION\n\n"
       << (has_curve ? kCurveTexel : "") << (has_curve ? kCurve : "") << kKernel << '\n'
       << kMpvPass << '\n'
       << texture("FALLOFF", nodes, falloff_texels(source, nodes));
  if (has_curve) text << '\n' << texture("CURVE", {DEVIGNETTE_GPU_CURVE_TEXELS, 1}, curve);
  return text.str();
}

}  // namespace app::cli
