#include "player/session/address.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <utility>

#include "app/failure.h"

extern "C" {
#include <libavdevice/avdevice.h>
}

namespace player {
namespace {

constexpr std::string_view kAfterScheme = "://";

constexpr std::array<std::string_view, 7> kPushingSchemes{"rtmp",  "rtmps", "rtp", "rtsp",
                                                          "rtsps", "srt",   "udp"};

/// Microseconds of a stream to study before playing it. The default keeps the user waiting for 5 s.
constexpr const char* kStreamProbeTime = "500000";

/// Keeps "user:password@" off the screen.
std::string without_login(std::string url) {
  const size_t host = url.find(kAfterScheme) + kAfterScheme.size();
  const size_t at = url.rfind('@', url.find('/', host));
  if (at != std::string::npos && at >= host) url.erase(host, at + 1 - host);
  return url;
}

}  // namespace

Address::Address(std::string given) : name(std::move(given)) {
  std::error_code ignored;  // Opening it will tell.
  const auto status = std::filesystem::status(name, ignored);
  if (is_character_file(status)) {
    kind = Kind::kCamera;
  } else if (!exists(status) && name.find(kAfterScheme) != std::string::npos) {
    kind = Kind::kUrl;
  } else if (name.ends_with(".sdp")) {
    kind = Kind::kSession;
  }
}

bool Address::pushes() const {
  if (kind != Kind::kUrl) return kind != Kind::kFile;
  return std::ranges::count(kPushingSchemes, name.substr(0, name.find(kAfterScheme))) != 0;
}

std::string Address::short_name() const {
  if (kind == Kind::kUrl) return without_login(name);
  return name == "-" ? "standard input" : std::filesystem::path(name).filename().string();
}

app::Input Address::input() const {
  if (kind == Kind::kFile) return app::Input::file(name);
  if (kind == Kind::kCamera) {
    avdevice_register_all();
    const AVInputFormat* v4l2 = av_find_input_format("video4linux2");
    if (v4l2 == nullptr) throw app::Failure(name + ": this FFmpeg cannot open V4L2 cameras");
    return {name + " (as a V4L2 camera)", name, v4l2};
  }
  app::Input input = kind == Kind::kUrl ? app::Input{short_name(), name} : app::Input::file(name);
  if (kind == Kind::kSession) input.options.emplace_back("protocol_whitelist", "file,rtp,udp");
  input.options.emplace_back("analyzeduration", kStreamProbeTime);
  return input;
}

}  // namespace player
