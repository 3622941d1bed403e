#include "optics/picture.h"

#include <algorithm>
#include <limits>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "app/failure.h"
#include "core/error.h"
#include "media/writer.h"

namespace optics {
namespace {

/// The formats that libswscale reaches from others of their depth without rounding.
AVPixelFormat packed_format(bool grey, bool alpha, bool deep) {
  if (alpha) return deep ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGBA;
  if (grey) return deep ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAY8;
  return deep ? AV_PIX_FMT_RGB48 : AV_PIX_FMT_RGB24;
}

bool is_grey(AVPixelFormat pixels) { return !app::is_rgb(pixels) && !app::is_yuv(pixels); }

/// The pixels of a frame in a packed_format.
cv::Mat view_of(const AVFrame& frame) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(app::FrameFormat::of(frame).pixels);
  const int type = CV_MAKETYPE(format.comp[0].depth > 8 ? CV_16U : CV_8U, format.nb_components);
  return {frame.height, frame.width, type, frame.data[0], static_cast<size_t>(frame.linesize[0])};
}

int white_of(const cv::Mat& codes) { return codes.depth() == CV_8U ? UINT8_MAX : UINT16_MAX; }

cv::Mat3f decode(const cv::Mat& codes, const dv::SignalCurve& curve) {
  const int white = white_of(codes);
  std::vector<float> table(white + 1);
  for (int code = 0; code <= white; ++code) {
    table[code] = curve.to_linear(static_cast<double>(code) / white);
  }
  cv::Mat colour = codes;
  if (codes.channels() == 1) cv::cvtColor(codes, colour, cv::COLOR_GRAY2RGB);
  if (codes.channels() == 4) cv::cvtColor(codes, colour, cv::COLOR_RGBA2RGB);
  cv::Mat3f light;
  colour.convertTo(light, CV_32F);
  for (float& value : cv::Mat1f(light.reshape(1))) value = table[static_cast<int>(value)];
  return light;
}

std::string picture_name(const std::string& path) {
  if (!app::Container::for_name(path).holds_one_picture()) {
    throw app::UsageError(path + ": is not named as a picture; choose a suffix such as .png");
  }
  return path;
}

}  // namespace

std::string among(const std::vector<std::string>& inputs, const std::string& output) {
  const auto same = [&](const std::string& input) {
    std::error_code absent;
    return std::filesystem::equivalent(input, output, absent);
  };
  return std::ranges::any_of(inputs, same) ? output : "";
}

PictureFile::PictureFile(const std::string& path, const std::string& input, bool replace)
    : name(picture_name(path)), file(path, input, replace) {}

Picture::Picture(const std::string& path, dv::Transfer transfer)
    : reader_(path, 1), frame_(reader_.read()), decoded_(app::FrameFormat::of(*frame_).pixels) {
  if (!reader_.is_picture() && reader_.read()) {
    throw app::Failure(name() + ": is a video, and this command takes a picture; save one frame");
  }
  const int depth = app::depth_of(decoded_);
  if (depth > std::numeric_limits<uint16_t>::digits) {
    throw app::Failure(name() + ": holds floating-point samples; save it with 16 bits");
  }
  const bool alpha = app::has_alpha(*frame_);
  const app::FrameFormat packed =
      app::FrameFormat::of(*frame_).with(packed_format(is_grey(decoded_), alpha, depth > 8));
  frame_ = app::Converter().convert(std::move(frame_), packed);

  curve_ = dv::SignalCurve(app::describe(*frame_, reader_.timing()), transfer);
  const cv::Mat codes = view_of(*frame_);
  light_ = decode(codes, curve_);
  if (alpha) {
    cv::Mat plane;
    cv::extractChannel(codes, plane, 3);
    plane.convertTo(alpha_, CV_32F, 1.0 / white_of(codes));
  }
}

bool Picture::is_lossy() const {
  return reader_.video().codecpar->codec_id == AV_CODEC_ID_MJPEG || app::is_yuv(decoded_);
}

void Picture::require_size_of(const Picture& other, const std::string& advice) const {
  if (light_.size() == other.light_.size()) return;
  throw app::Failure(dv::join(name(), ": is ", light_.cols, "x", light_.rows, ", but ",
                              other.name(), " is ", other.light_.cols, "x", other.light_.rows, "; ",
                              advice));
}

void Picture::write(const cv::Mat3f& light, PictureFile& output, Depth depth) const {
  cv::Mat codes = light.clone();
  for (float& value : cv::Mat1f(codes.reshape(1))) {
    value = curve_.from_linear(std::clamp(value, 0.0F, 1.0F));
  }
  if (!alpha_.empty()) {
    cv::merge(std::vector<cv::Mat>{codes, alpha_}, codes);
  } else if (is_grey(decoded_)) {
    codes = luminance(codes);
  }

  app::FrameFormat format = app::FrameFormat::of(*frame_);
  if (depth == Depth::kSixteenBits) {
    format.pixels = packed_format(is_grey(decoded_), !alpha_.empty(), true);
  }
  app::Frame frame = app::blank_frame(*frame_, format);
  cv::Mat view = view_of(*frame);
  codes.convertTo(view, view.type(), white_of(view));

  app::DroppedItems dropped(output.name);
  app::Writer writer(app::Container::for_name(output.name), output.file.path(), reader_, {},
                     dropped);
  writer.write(std::move(frame), depth == Depth::kAsRead ? decoded_ : format.pixels);
  writer.finish();
  output.file.commit();
}

cv::Mat1f Picture::levels() const {
  const cv::Mat codes = view_of(*frame_);
  cv::Mat1f grey = luminance(decode(codes, {}));
  if (!alpha_.empty()) cv::multiply(grey, alpha_, grey);
  return grey;
}

cv::Mat1f luminance(const cv::Mat3f& light) {
  const cv::Matx13f bt709(0.2126F, 0.7152F, 0.0722F);
  cv::Mat1f grey;
  cv::transform(light, grey, bt709);
  return grey;
}

cv::Mat1b clipped(const cv::Mat3f& light) {
  cv::Mat1b within;
  cv::inRange(light, cv::Scalar::all(-1), cv::Scalar::all(kClipped), within);
  return ~within;
}

cv::Rect widened(const cv::Rect& box, int margin, cv::Size limit) {
  return (box - cv::Point(margin, margin) + cv::Size(2 * margin, 2 * margin)) & cv::Rect({}, limit);
}

float quantile(std::vector<float> values, double share) {
  if (values.empty()) return 0;
  const auto place = values.begin() + static_cast<ptrdiff_t>(share * (values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

// Immerkær, "Fast Noise Variance Estimation", 1996, with a median so that edges have no say.
double noise_in(const cv::Mat1f& plane) {
  constexpr double kMedianToSigma = 1.48;
  const cv::Matx13f difference(1, -2, 1);
  cv::Mat1f finest;
  cv::sepFilter2D(plane, finest, CV_32F, difference, difference);
  finest = cv::abs(finest);
  return kMedianToSigma * quantile(finest.reshape(1, 1), 0.5) / difference.dot(difference);
}

}  // namespace optics
