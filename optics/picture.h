#pragma once

#include <opencv2/core.hpp>
#include <string>
#include <vector>

#include "app/output_file.h"
#include "core/offline/signal_curve.h"
#include "media/picture/frame_notes.h"
#include "media/reader.h"

namespace optics {

/// Linear light from which a sample counts as clipped. JPEG leaves white a few codes short.
constexpr float kClipped = 0.98F;

/// Whichever of `inputs` is the file `output`, for an OutputFile to refuse. Otherwise empty.
std::string among(const std::vector<std::string>& inputs, const std::string& output);

/// A picture's destination. Making one checks the name, before the work is done.
struct PictureFile {
  PictureFile(const std::string& path, const std::string& input, bool replace);

  std::string name;
  app::OutputFile file;
};

/// A picture file in linear light, as it is stored: Exif's orientation is not applied.
class Picture {
 public:
  enum class Depth { kAsRead, kSixteenBits };

  Picture(const std::string& path, dv::Transfer transfer);

  /// R, G and B, with white at 1.
  const cv::Mat3f& light() const { return light_; }
  const std::string& name() const { return reader_.name(); }
  const app::Tags& exif() const { return app::notes_of(*frame_).tags; }

  /// Whether it is a JPEG, or YUV as other lossy formats are.
  bool is_lossy() const;

  /// Throws a Failure that ends with `advice`, unless this picture is the size of `other`.
  void require_size_of(const Picture& other, const std::string& advice) const;

  /// Writes other `light` of the same size, with this picture's transfer, alpha and metadata.
  void write(const cv::Mat3f& light, PictureFile& output, Depth depth = Depth::kAsRead) const;

  /// The code values as grey from 0 to 1, for pictures that hold no light. Transparent is 0.
  cv::Mat1f levels() const;

 private:
  app::Reader reader_;
  app::Frame frame_;
  AVPixelFormat decoded_;
  dv::SignalCurve curve_;
  cv::Mat3f light_;
  cv::Mat1f alpha_;  ///< Empty if there is none.
};

cv::Mat1f luminance(const cv::Mat3f& light);

/// Where any channel is clipped.
cv::Mat1b clipped(const cv::Mat3f& light);

/// `box` with a `margin` all round, within a picture of size `limit`.
cv::Rect widened(const cv::Rect& box, int margin, cv::Size limit);

/// The value that a `share` of them lie below.
float quantile(std::vector<float> values, double share);

/// The standard deviation of white noise, which is all that a blurred picture has at the finest
/// scale.
double noise_in(const cv::Mat1f& plane);

}  // namespace optics
