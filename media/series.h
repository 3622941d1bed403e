#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "app/numbered_name.h"
#include "media/input.h"
#include "media/libav/libav.h"
#include "media/picture/tiff_reader.h"

namespace app {

class Reader;

/// The pictures that libavformat does not read for us: a TIFF's pages, or numbered files.
class PictureSeries {
 public:
  /// Null unless `input` is such a series.
  static std::unique_ptr<PictureSeries> open(const Input& input, int threads);

  PictureSeries(const Input& input, std::unique_ptr<std::streambuf> tiff);
  PictureSeries(const Input& input, NumberedName name, int threads);
  ~PictureSeries();

  /// The next picture, without a time, or null after the last.
  Frame read();

  /// Pages, or files.
  size_t size() const { return tiff_ ? tiff_->pages() : numbers_.size(); }

  /// How many of those have been begun, and a way to change that.
  size_t position() const { return position_; }
  void jump(size_t position);

  /// Empty for a TIFF.
  std::span<const int64_t> numbers() const { return numbers_; }

  /// Of the file that is being read.
  size_t pages() const;
  AVCodecID codec() const;
  const Reader* file() const { return file_.get(); }  ///< Null for a TIFF.

 private:
  void open_file(size_t index);

  std::unique_ptr<TiffReader> tiff_;
  NumberedName name_;
  std::vector<int64_t> numbers_;
  int threads_ = 0;
  Warn warn_;
  std::unique_ptr<Reader> file_;
  size_t pages_left_ = 0;  ///< In `file_`.
  size_t position_ = 0;
};

}  // namespace app
