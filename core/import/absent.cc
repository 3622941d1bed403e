// Takes the place of the readers that need another library, in a build without them.
#include "core/error.h"
#include "core/import/readers.h"
#include "core/profile/preset.h"

namespace dv {
namespace {

constexpr const char* kCause = "this libdevignette was built without the importers (-Dimporters)";
constexpr const char* kConvert = "`devignette profile convert` turns the file into JSON";

}  // namespace

ProfileSeries read_lcp(std::string_view /*text*/, const std::string& name) {
  throw FileError(name, kCause, ", so it reads no LCP; ", kConvert);
}

ProfileSeries read_vignette_png(std::string_view /*bytes*/, const std::string& name) {
  throw FileError(name, kCause, ", so it reads no PNG; ", kConvert);
}

Preset load_preset(const std::string& path) {
  throw FileError(path, kCause, ", so it reads no preset; set amount and shape instead");
}

}  // namespace dv
