#include "player/session/source.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "media/libav/converter.h"
#include "media/picture/frame_notes.h"

namespace player {
namespace {

/// Frames that may wait. They even out the decoder's pace and the network's, and are the most
/// that a live stream can lag.
constexpr size_t kQueueLength = 6;

/// A thread that takes longer to stop is in a call that nothing interrupts, such as opening a
/// pipe or looking up a host, and is left to end by itself.
constexpr std::chrono::milliseconds kStopTime{300};

/// Pixels a second: a little over 1080p30. Beyond it, exact conversion would not keep up.
constexpr double kMostExactRate = 70e6;

bool needs_haste(const app::Reader& reader) {
  const AVCodecParameters& video = *reader.video().codecpar;
  return !reader.is_picture() &&
         av_q2d(reader.frame_rate()) * video.width * video.height > kMostExactRate;
}

/// The curve that the core assumes for an untagged frame, before it becomes integer RGB.
devignette_transfer untagged_transfer(AVPixelFormat pixels) {
  if (app::is_float(pixels)) return DEVIGNETTE_TRANSFER_LINEAR;
  return app::is_rgb(pixels) ? DEVIGNETTE_TRANSFER_SRGB : DEVIGNETTE_TRANSFER_BT1886;
}

}  // namespace

class Source::Decoder {
 public:
  Decoder(int longest_side, std::function<void()> wake)
      : longest_side_(longest_side), wake_(std::move(wake)) {}

  void run(const Address& address) {
    std::string failure;
    try {
      app::Input input = address.input();
      input.interrupt = {[](void* self) { return int{static_cast<Decoder*>(self)->stop_}; }, this};
      input.warn = [this](const std::string& text) { publish([&] { status_.warning = text; }); };
      // Each of a decoder's threads holds a frame back.
      app::Reader reader(input, address.pushes() ? 1 : 0);
      publish([&] {
        status_.picture = reader.is_picture();
        status_.seekable = reader.can_seek();
        status_.duration = reader.is_picture() ? 0 : reader.duration();
        status_.live = address.pushes() && !reader.can_seek();
      });
      converter_ = app::Converter(needs_haste(reader));
      decode(reader, address.kind == Address::Kind::kCamera ? 1 : kQueueLength);
    } catch (const std::exception& error) {
      failure = error.what();
    }
    publish([&] {
      status_.failure = failure;
      status_.seekable = false;
      status_.ended = finished_ = true;
    });
  }

  /// Returns whether the thread has finished.
  bool stop() {
    std::unique_lock lock(mutex_);
    stop_ = true;
    changed_.notify_all();
    return changed_.wait_for(lock, kStopTime, [&] { return finished_; });
  }

  Status status() const {
    const std::lock_guard lock(mutex_);
    Status status = status_;
    status.has_frame = !queue_.empty();
    status.ended &= queue_.empty();
    return status;
  }

  std::optional<Shot> take_if(const std::function<bool(const Shot&)>& wanted) {
    const std::lock_guard lock(mutex_);
    if (queue_.empty() || !wanted(queue_.front())) return std::nullopt;
    Shot shot = std::move(queue_.front());
    queue_.pop_front();
    changed_.notify_all();
    return shot;
  }

  void seek(double seconds) {
    const std::lock_guard lock(mutex_);
    if (!status_.seekable) return;
    target_ = seconds;
    queue_.clear();
    status_.ended = false;
    changed_.notify_all();
  }

  void set_range(devignette_range range) { range_ = range; }

 private:
  void decode(app::Reader& reader, size_t room) {
    for (bool first = true;; first = false) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] {
        return stop_ || target_ || (!status_.ended && (status_.live || queue_.size() < room));
      });
      if (stop_) return;
      const std::optional<double> target = std::exchange(target_, std::nullopt);
      lock.unlock();

      app::Frame frame = target ? reader.seek(*target) : reader.read();
      if (!frame) {
        publish([&] { status_.ended = !target_; });
        continue;
      }
      Shot shot = develop(reader, std::move(frame));
      shot.follows_gap = first || target;
      publish([&] {
        if (target_) return;
        queue_.push_back(std::move(shot));
        if (queue_.size() <= room) return;
        queue_.pop_front();
        queue_.front().follows_gap = true;
      });
    }
  }

  Shot develop(const app::Reader& reader, app::Frame frame) {
    const app::FrameFormat stored = app::FrameFormat::of(*frame);
    app::FrameFormat rgba =
        stored.with(app::depth_of(stored.pixels) > 8 ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGBA);
    if (const int side = std::max(rgba.width, rgba.height); side > longest_side_) {
      rgba.width = std::max<int>(1, av_rescale(rgba.width, longest_side_, side));
      rgba.height = std::max<int>(1, av_rescale(rgba.height, longest_side_, side));
    }
    Shot shot;
    shot.orientation = reader.orientation(*frame);
    shot.decoded = std::move(frame);
    shot.rgba = rgba;
    shot.convert(converter_, range_);
    shot.description = app::describe(*shot.pixels, reader.timing());
    if (shot.expands_range()) shot.description.flags |= DEVIGNETTE_FRAME_CONVERTED;
    if (shot.description.transfer == DEVIGNETTE_TRANSFER_UNKNOWN) {
      shot.description.transfer = untagged_transfer(stored.pixels);
    }
    return shot;
  }

  template <typename Change>
  void publish(Change change) {
    const std::lock_guard lock(mutex_);
    // Behind frames that wait, there is no hurry: the window wakes for those.
    const bool urgent = queue_.empty();
    change();
    changed_.notify_all();
    if (urgent && !stop_) wake_();
  }

  const int longest_side_;
  const std::function<void()> wake_;
  app::Converter converter_;
  std::atomic<bool> stop_ = false;
  std::atomic<devignette_range> range_ = DEVIGNETTE_RANGE_UNKNOWN;

  mutable std::mutex mutex_;  ///< Guards the rest.
  std::condition_variable changed_;
  std::deque<Shot> queue_;
  std::optional<double> target_;
  Status status_;
  bool finished_ = false;
};

Source::Source(const Address& address, int longest_side, std::function<void()> wake)
    : decoder_(std::make_shared<Decoder>(longest_side, std::move(wake))),
      thread_(&Decoder::run, decoder_, address) {}

Source::~Source() { decoder_->stop() ? thread_.join() : thread_.detach(); }

Source::Status Source::status() const { return decoder_->status(); }

std::optional<Shot> Source::take_if(const std::function<bool(const Shot&)>& wanted) {
  return decoder_->take_if(wanted);
}

void Source::seek(double seconds) { decoder_->seek(seconds); }

void Source::set_range(devignette_range range) { decoder_->set_range(range); }

}  // namespace player
