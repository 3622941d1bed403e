#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "app/numbered_name.h"
#include "app/output_file.h"
#include "cli/apply.h"
#include "media/dropped_items.h"
#include "media/reader.h"
#include "media/writer.h"

namespace app::cli {

/// Where `apply` writes: one file, or numbered pictures. Each appears whole or not at all.
class Destination {
 public:
  /// Throws if any file that is to be written may not be.
  Destination(const ApplyRequest& request, const Reader& reader);

  /// Whether it takes more than one frame.
  bool takes_several() const { return numbered_ || !container_.holds_one_picture(); }

  /// `decoded` is the format that the frame was read in.
  void write(Frame frame, AVPixelFormat decoded);
  void write(Packet packet);
  void finish();

 private:
  void check_numbered_files(const NumberedName& name) const;
  void open(const std::string& name, const std::string& input, size_t pages);

  const ApplyRequest& request_;
  const Reader& reader_;
  Container container_;
  std::optional<NumberedName> numbered_;
  DroppedItems dropped_;
  std::unique_ptr<OutputFile> file_;
  std::unique_ptr<Writer> writer_;  ///< Null between numbered files.
  size_t files_ = 0;                ///< Numbered ones that have been begun.
  size_t pages_left_ = 0;           ///< In the latest of those.
};

}  // namespace app::cli
