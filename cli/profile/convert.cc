#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <utility>

#include "app/console.h"
#include "app/core_call.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "cli/profile/writers.h"

namespace app::cli {
namespace {

enum class Kind { kJson, kPng, kXml, kShader };

/// Pixels on the longer side of a map whose size is not given.
constexpr int kUsualMapSide = 1280;

Kind kind_of(const std::string& output) {
  std::string suffix = std::filesystem::path(output).extension();
  for (char& c : suffix) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (suffix == ".json" || output == "-") return Kind::kJson;
  if (suffix == ".png") return Kind::kPng;
  if (suffix == ".xml") return Kind::kXml;
  if (suffix == ".glsl" || suffix == ".hook") return Kind::kShader;
  throw UsageError(output + ": the suffix names the format; end it in .json, .png, .xml or .glsl");
}

void check_flags(const ConvertRequest& request, Kind kind) {
  for (const auto& [name, value] : request.source.filter) {
    if (kind == Kind::kShader || std::ranges::count(kShaderOptions, name) == 0) continue;
    throw UsageError(flag_of(name) +
                     " is kept only in a shader; give it where the profile is used");
  }
  const LensLabel& label = request.label;
  if (kind != Kind::kXml &&
      (!label.name.empty() || !label.mount.empty() || label.crop_factor > 0)) {
    throw UsageError("--name, --mount and --crop-factor are kept only in Lensfun's .xml");
  }
}

std::string convert(const Source& source, const ConvertRequest& request, Kind kind) {
  if (kind == Kind::kXml && source.has_two_lenses()) {
    throw Failure(source.name() +
                  ": holds two lenses, and a Lensfun entry holds one; "
                  "--lenses one takes the first");
  }
  const devignette_source_info& info = source.info();
  if ((kind == Kind::kJson || kind == Kind::kXml) &&
      std::max(std::abs(info.center_x - 0.5), std::abs(info.center_y - 0.5)) > 0.5) {
    throw Failure(source.name() +
                  ": the optical centre lies outside this crop, which the format cannot say; "
                  "give the crop where the profile is used");
  }
  if ((kind == Kind::kPng || kind == Kind::kXml) && source.has_tone_curve()) {
    warn("this format has no place for the camera's tone curve, so it is left out");
  }
  switch (kind) {
    case Kind::kPng:
      return vignette_png(source, request.source.size.value_or(source.size(kUsualMapSide)));
    case Kind::kXml:
      return lensfun_xml(source, request.label);
    case Kind::kShader:
      return mpv_shader(source);
    case Kind::kJson:
      break;
  }
  return source.profile();
}

}  // namespace

void convert_profile(ConvertRequest request) {
  // With --lens there is no IN, so the one file that is named is OUT.
  if (request.output.empty() && request.source.names_lensfun()) {
    std::swap(request.output, request.source.file);
  }
  if (request.output.empty()) {
    throw UsageError("OUT is required; see `devignette profile convert --help`");
  }
  const Kind kind = kind_of(request.output);
  check_flags(request, kind);
  const Source source(request.source, kind == Kind::kXml);
  if (request.output == "-") return print(convert(source, request, kind));
  if (kind == Kind::kJson) {
    call(devignette_check_replaceable, request.output.c_str(), source.is_measured());
  }
  OutputFile output(request.output, request.source.file, request.replace);
  output.write(convert(source, request, kind));
}

}  // namespace app::cli
