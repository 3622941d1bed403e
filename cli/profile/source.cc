#include "cli/profile/source.h"

#include <devignette/gpu.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <new>

#include "app/core_call.h"
#include "app/failure.h"

extern "C" {
#include <libavutil/avstring.h>
}

namespace app::cli {

bool SourceRequest::names_lensfun() const {
  return std::ranges::any_of(filter, [](const auto& option) {
    return option.first == "lens" || option.first == "camera";
  });
}

std::string plain_text(std::string_view bytes) {
  constexpr size_t kLongest = 200;  // Bytes. No lens has a longer name.
  std::string text;
  const auto* next = reinterpret_cast<const uint8_t*>(bytes.data());
  for (const uint8_t* end = next + bytes.size(); next < end && text.size() < kLongest;) {
    const uint8_t* start = next;
    int32_t code = 0;
    if (av_utf8_decode(&code, &next, end, 0) < 0) {
      text += '?';
    } else if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
      text += ' ';
    } else {
      text.append(start, next);
    }
  }
  return text;
}

Source::Source(const SourceRequest& request, bool labels)
    : filter_(devignette_create(log_warning, nullptr), devignette_destroy),
      source_(nullptr, devignette_source_destroy) {
  if (!filter_) throw std::bad_alloc();
  if (request.file.empty() != request.names_lensfun()) {
    throw UsageError("name either a profile, or a lens of Lensfun's with --lens");
  }
  call(devignette_set, filter_.get(), "model", request.file.empty() ? "lensfun" : "profile");
  call(devignette_set, filter_.get(), "profile", request.file.c_str());
  for (const auto& [name, value] : request.filter) {
    call(devignette_set, filter_.get(), name.c_str(), value.c_str());
  }

  const double aspect = request.size ? 1.0 * request.size->width / request.size->height : 0;
  devignette_source* source = nullptr;
  call(devignette_source_create, filter_.get(), aspect, &source);
  source_.reset(source);
  info_ = *devignette_source_describe(source);
  name_ = plain_text(*info_.lens != '\0' ? info_.lens
                                         : std::filesystem::path(request.file).stem().string());

  if (labels && info_.has_settings == 0) {
    for (const char* name : {"focal_length", "aperture", "focus_distance"}) {
      call(devignette_set, filter_.get(), name, nullptr);
    }
  }
  call(devignette_check, filter_.get());
}

std::vector<float> Source::curve_texels() const {
  devignette_frame frame{};
  frame.width = frame.height = 2;
  frame.pixel_aspect = info_.aspect;
  frame.depth = 8;
  frame.transfer = DEVIGNETTE_TRANSFER_BT1886;
  devignette_gpu_shading shading;
  call(devignette_gpu_prepare, filter_.get(), &frame, nullptr, &shading);
  uint64_t serial = 0;
  const float* texels = devignette_gpu_curve(filter_.get(), &serial);
  if (texels == nullptr) return {};
  return {texels, texels + ptrdiff_t{4} * DEVIGNETTE_GPU_CURVE_TEXELS};
}

PictureSize Source::size(int long_side) const {
  constexpr int kShortest = 2;  // Pixels. Enough to interpolate between.
  const auto side = [&](double share) {
    return std::max(static_cast<int>(std::lround(long_side * std::min(share, 1.0))), kShortest);
  };
  return {side(info_.aspect), side(1 / info_.aspect)};
}

}  // namespace app::cli
