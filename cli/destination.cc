#include "cli/destination.h"

#include <algorithm>
#include <utility>

namespace app::cli {
namespace {

/// The number of a video's first frame or a TIFF's first page, as in FFmpeg.
constexpr int64_t kFirstNumber = 1;

}  // namespace

Destination::Destination(const ApplyRequest& request, const Reader& reader)
    : request_(request),
      reader_(reader),
      container_(Container::for_name(request.output)),
      dropped_(container_.name) {
  // For one picture or a video file, a per cent sign is only part of the name.
  if (!reader.is_picture() &&
      (container_.holds_one_picture() || container_.is("webp") || container_.is("avif"))) {
    numbered_ = NumberedName::parse(request.output);
  }
  if (numbered_) {
    check_numbered_files(*numbered_);
  } else {
    open(request.output, request.input,
         reader.pages() * std::max<size_t>(reader.numbers().size(), 1));
  }
}

void Destination::check_numbered_files(const NumberedName& name) const {
  const auto numbers = reader_.numbers();
  const auto is_written = [&](int64_t number) {
    if (!numbers.empty()) return std::ranges::binary_search(numbers, number);
    // Nothing tells how many frames a video has until they are decoded.
    return number >= kFirstNumber &&
           (!reader_.is_series() || std::cmp_less(number - kFirstNumber, reader_.pages()));
  };
  const InputFiles inputs(request_.input);
  for (const int64_t number : name.list().numbers) {
    if (is_written(number)) check_output(name.with(number), inputs, request_.replace);
  }
}

void Destination::open(const std::string& name, const std::string& input, size_t pages) {
  file_ = std::make_unique<OutputFile>(name, input, request_.replace);
  writer_ = std::make_unique<Writer>(Container::for_name(name), file_->path(), reader_,
                                     Writer::Settings{request_.encoder, request_.threads, pages},
                                     dropped_);
}

void Destination::write(Frame frame, AVPixelFormat decoded) {
  if (numbered_ && !writer_) {
    const auto numbers = reader_.numbers();
    pages_left_ = numbers.empty() ? 1 : reader_.pages();
    open(numbered_->with(numbers.empty() ? kFirstNumber + files_ : numbers[files_]), "",
         pages_left_);
    ++files_;
  }
  writer_->write(std::move(frame), decoded);
  if (numbered_ && --pages_left_ == 0) finish();
}

void Destination::write(Packet packet) {
  if (writer_) writer_->write(std::move(packet));
}

void Destination::finish() {
  if (!writer_) return;
  writer_->finish();
  file_->commit();
  writer_.reset();
  file_.reset();
}

}  // namespace app::cli
