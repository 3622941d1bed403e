#include "player/session/shell_line.h"

#include <devignette/devignette.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <string_view>

namespace player {
namespace {

using Kind = Address::Kind;

bool is_plain(std::string_view word) {
  return !word.empty() && std::ranges::all_of(word, [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("+-./:=_").find(c) != std::string_view::npos;
  });
}

std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return result;
}

std::string shell_word(const std::string& word) {
  if (is_plain(word)) return word;
  std::string result = "'";
  for (const char c : word) result += c == '\'' ? std::string("'\\''") : std::string{c};
  return result + "'";
}

/// The line will be pasted in some other folder.
std::string anywhere(const std::string& path) {
  return path == "-" ? "/dev/stdin" : std::filesystem::absolute(path).string();
}

/// `name` must be in the option table.
const devignette_option& option_named(const std::string& name) {
  int row = 0;
  while (devignette_option_at(row)->name != name) ++row;
  return *devignette_option_at(row);
}

std::string value_anywhere(const std::string& name, const std::string& value) {
  return app::reads_file(name) || app::writes_file(name) ? anywhere(value) : value;
}

/// FFmpeg takes off one level of escapes for the graph, and then one for the filter's options.
std::string ffmpeg_filter(const app::FilterOptions& options) {
  std::string arguments;
  for (const auto& [name, value] : options) {
    arguments += (arguments.empty() ? "=" : ":") + name + "=";
    arguments += escaped(value_anywhere(name, value), "\\': \t\n");
  }
  return "devignette" + escaped(arguments, "\\'[],; \t\n");
}

std::string gstreamer_property(std::string name, const std::string& value) {
  std::ranges::replace(name, '_', '-');
  const std::string quote = is_plain(value) ? "" : "\"";
  return std::string(" ") += shell_word(name + "=" + quote + escaped(value, "\\\"") + quote);
}

std::string gstreamer_source(const Address& address) {
  if (address.kind == Kind::kUrl) return "uridecodebin" + gstreamer_property("uri", address.name);
  const std::string path = anywhere(address.name);
  if (address.kind == Kind::kCamera) {
    return "v4l2src" + gstreamer_property("device", path) + " ! decodebin";
  }
  return "filesrc" + gstreamer_property("location", path) + " ! decodebin";
}

}  // namespace

std::string stem_of(const Address& address) {
  if (address.kind == Kind::kUrl || address.name == "-") return "stream";
  return std::filesystem::path(address.name).stem();
}

std::string ffmpeg_line(const Job& job) {
  const Address& address = job.address;
  std::string line = "ffmpeg";
  if (address.kind == Kind::kCamera) line += " -f v4l2";
  if (address.kind == Kind::kSession) line += " -protocol_whitelist file,rtp,udp";
  // The centre and the profile refer to the frame as stored. A picture would lose its Exif turn.
  if (job.turned && !job.picture) line += " -noautorotate";
  if (job.picture && address.name.find('%') != std::string::npos) {
    line += " -f image2 -pattern_type none";
  }
  line += " -i " + shell_word(address.kind == Kind::kUrl ? address.name : anywhere(address.name));
  line += " -vf " + shell_word(ffmpeg_filter(job.options));
  if (job.picture) line += " -update 1";

  std::string suffix = std::filesystem::path(address.name).extension();
  if (address.kind != Kind::kFile || suffix.empty()) suffix = job.picture ? ".png" : ".mkv";
  const std::string output = stem_of(address) + "-devignetted" + suffix;
  const bool mistakable = output.starts_with('-') || output.find(':') != std::string::npos;
  return line + " " + shell_word(mistakable ? "./" + output : output);
}

std::string gstreamer_line(const Job& job) {
  std::string line = "gst-launch-1.0 " + gstreamer_source(job.address);
  line += " ! videoconvert ! devignette";
  for (const auto& [name, value] : job.options) {
    const char* truth = value == "on" ? "true" : "false";
    const bool is_switch = option_named(name).type == DEVIGNETTE_OPTION_SWITCH;
    line += gstreamer_property(name, is_switch ? truth : value_anywhere(name, value));
  }
  line += " ! videoconvert";
  if (job.turned) line += " ! videoflip video-direction=auto ! videoconvert";
  if (job.picture) line += " ! imagefreeze";
  return line + " ! autovideosink";
}

}  // namespace player
