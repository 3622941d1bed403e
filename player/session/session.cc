#include "player/session/session.h"

#include <imgui.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "app/console.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "player/session/clock_text.h"

namespace player {
namespace {

// Seconds.
constexpr double kNoticeTime = 5;
constexpr double kStallTime = 2;    ///< Longer than a network's usual hiccups.
constexpr double kGiveUpTime = 10;  ///< With --frames, where no one is there to quit.

/// A frame that is held goes through the filter again at this interval and for this long, so that
/// the estimate arrives and the gain follows it, as if the camera stood still.
constexpr double kSettleInterval = 0.1;
constexpr double kSettleTime = 4;

std::string unused_name(const std::string& stem, const char* extension) {
  std::string name = stem + extension;
  for (int number = 2; std::filesystem::exists(name); ++number) {
    name = stem + "-" + std::to_string(number) + extension;
  }
  return name;
}

bool is_stream(const Playback& playback) {
  return playback.address().kind != Address::Kind::kFile || playback.address().name == "-";
}

}  // namespace

Session::Session(const Request& request)
    : request_(request),
      settings_(request.filter, [this](const std::string& text) { complain("warning: " + text); }),
      window_(request.width, request.height),
      picture_(settings_.filter()),
      loop_(request.loop) {
  window_.set_full_screen(request.full_screen);
  if (request.input.empty()) return;
  open(request.input);
  if (request.paused) playback()->toggle_pause();
}

void Session::open(const std::string& name) {
  now_ = Window::now();
  playback_.emplace(Address(name), Picture::longest_side(), request_.frames > 0, now_,
                    Window::wake);
  picture_.clear();
  ++inputs_;
  reported_end_ = reported_stall_ = false;
}

void Session::update() {
  now_ = Window::now();
  if (now_ > notice_end_) notice_.clear();
  if (!playback_) return;
  advance(*playback_);
  watch(*playback_);
  if (calibrating_) follow_calibration();
}

void Session::advance(Playback& playback) {
  if (const std::optional<Shot> shot = playback.advance(now_)) {
    if (picture_.empty()) {
      settings_.expect_picture(playback.status().picture);
      if (frames_ > 0) settings_.reset();  // Another input is another lens.
    }
    if (shot->follows_gap && !playback.status().live) devignette_flush(settings_.filter());
    picture_.load(*shot);
    over_ |= ++frames_ == request_.frames;
    stirred_ = corrected_ = now_;
  } else if (!picture_.empty() && settings_.revision() != corrected_revision_) {
    picture_.refresh();
    stirred_ = now_;
  }
  corrected_revision_ = settings_.revision();
  if (settling() && now_ >= corrected_ + kSettleInterval) {
    picture_.repeat(kSettleInterval);
    corrected_ = now_;
  }
}

bool Session::settling() const {
  return playback_ && !picture_.empty() && (playback_->paused() || playback_->status().ended) &&
         (calibrating_ || corrected_ < stirred_ + kSettleTime);
}

double Session::next_update() const {
  if (!playback_) return INFINITY;
  if (settings_.revision() != corrected_revision_) return now_;
  return std::min(playback_->next_change(), settling() ? corrected_ + kSettleInterval : INFINITY);
}

void Session::finish() {
  picture_.drain();
  settings_.finish();
}

void Session::watch(Playback& playback) {
  const Source::Status& status = playback.status();
  const std::string name = playback.address().short_name();
  if (status.warning != reported_warning_) {
    reported_warning_ = status.warning;
    if (!status.warning.empty()) complain("warning: " + status.warning);
  }

  const double starvation = playback.starvation(now_);
  if (request_.frames > 0 && starvation > kGiveUpTime) {
    throw app::Failure(name + ": no video is arriving; check the sender");
  }
  const bool stalled = starvation > kStallTime && is_stream(playback);
  if (stalled && !reported_stall_) app::warn(name + ": no video is arriving; still waiting");
  reported_stall_ = stalled;

  if (!status.ended || std::exchange(reported_end_, true)) {
    reported_end_ = status.ended;
    return;
  }
  if (!status.failure.empty()) {
    // The command line's own input fails as any command does. After that the window stays.
    if (request_.frames > 0 || (inputs_ == 1 && !request_.input.empty() && frames_ == 0)) {
      throw app::Failure(status.failure);
    }
    app::report(status.failure);
  } else if (loop_ && status.seekable && !playback.paused()) {
    playback.seek(0);
    reported_end_ = false;
    return;
  } else if (is_stream(playback) && !status.seekable && !status.picture) {
    app::report(name + ": the stream has ended");
  }
  over_ |= request_.frames > 0;
}

std::string Session::condition() const {
  if (!playback_) return "Drop a video or a picture here";
  const Source::Status& status = playback_->status();
  if (status.ended) {
    if (!status.failure.empty()) return status.failure;
    const bool for_good = is_stream(*playback_) && !status.seekable && !status.picture;
    return for_good ? "The stream has ended" : "";
  }
  const std::string name = playback_->address().short_name();
  const double starvation = playback_->starvation(now_);
  if (starvation > kStallTime) {
    return "No video from " + name + " for " + std::to_string(static_cast<int>(starvation)) +
           " s. Still waiting.";
  }
  return playback_->started() ? "" : "Opening " + name;
}

std::string Session::title() const {
  std::string title = "devignette-player";
  if (!playback_) return title;
  const Source::Status& status = playback_->status();
  std::string state;
  if (status.ended && !status.failure.empty()) {
    state = " (failed)";
  } else if (!playback_->started()) {
    state = " (opening)";
  } else if (playback_->starvation(now_) > kStallTime) {
    state = " (stalled)";
  } else if (playback_->paused() && !playback_->seeking() && !status.picture) {
    state = " (paused at " + clock_text(playback_->position()) + ")";
  } else if (status.ended && !status.picture) {
    state = " (ended)";
  }
  return playback_->address().short_name() + state + " - " + title;
}

void Session::set(const char* option, const char* value) {
  try {
    settings_.set(option, value);
  } catch (const std::runtime_error& error) {
    complain(error.what());
  }
}

void Session::toggle_freeze() {
  const bool frozen = settings_.number("freeze") == 0;
  set("freeze", frozen ? "on" : "off");
  tell(frozen ? "The estimate is frozen" : "Learning again");
}

void Session::calibrate(unsigned flags) {
  if (picture_.empty()) return tell("Open a camera, a video or a picture first");
  settings_.calibrate(flags);
  calibrating_ = true;
}

void Session::follow_calibration() {
  devignette_calibration status{};
  devignette_get_calibration(settings_.filter(), &status);
  calibrating_ = status.state == DEVIGNETTE_CALIBRATION_RUNNING;
  if (calibrating_) {
    tell("Calibrating: " + std::to_string(std::lround(100 * status.progress)) +
         " %. Keep the surface in view.");
  } else if (status.state == DEVIGNETTE_CALIBRATION_DONE) {
    settings_.adopt_calibration();
    tell(std::string("Calibrated: ") + status.message);
  } else {
    complain(std::string("Not calibrated: ") + status.message);
  }
}

void Session::reset() {
  settings_.drop_calibration();
  settings_.reset();
  tell("The estimate is forgotten");
}

void Session::toggle_loop() {
  loop_ = !loop_;
  reported_end_ &= !(playback_ && playback_->status().seekable);
  tell(loop_ ? "Looping" : "Not looping");
}

void Session::save_profile() {
  if (settings_.calibrated()) {
    // From here on the file stands for it, so that a copied line can name it.
    const std::string name = save("-lens", ".json", settings_.profile());
    if (!name.empty()) set("profile", name.c_str());
    return;
  }
  devignette_estimate estimate{};
  devignette_get_estimate(settings_.filter(), &estimate);
  if (settings_.text("model") != "auto") return tell("Only the model auto learns a profile");
  if (estimate.confidence <= 0) return tell("Nothing has been learnt yet");
  save("-lens", ".json", settings_.profile());
}

void Session::save_requested_screenshot() {
  if (std::exchange(screenshot_requested_, false)) save("-shot", ".png", window_.screenshot());
}

std::string Session::save(const char* suffix, const char* extension, const std::string& bytes) {
  try {
    const std::string stem = playback_ ? stem_of(playback_->address()) : "devignette";
    std::string name = std::filesystem::absolute(unused_name(stem + suffix, extension));
    app::OutputFile(name, "", false).write(bytes);
    tell("Saved " + name);
    return name;
  } catch (const std::runtime_error& error) {
    complain(error.what());
    return "";
  }
}

void Session::copy(std::string (*line)(const Job&)) {
  if (!playback_ || picture_.empty()) return tell("Open a video or a picture first");
  if (settings_.calibrated()) return tell("Save the profile first, so that the line can name it");
  const std::string text = line({playback_->address(), playback_->status().picture,
                                 !picture_.orientation().upright(), settings_.correction()});
  ImGui::SetClipboardText(text.c_str());
  tell("Copied the " + text.substr(0, text.find(' ')) + " line");
}

void Session::tell(const std::string& notice) {
  notice_ = notice;
  notice_end_ = now_ + kNoticeTime;
}

void Session::complain(const std::string& message) {
  app::report(message);
  tell(message);
}

}  // namespace player
