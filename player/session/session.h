#pragma once

#include <optional>
#include <string>

#include "player/session/picture.h"
#include "player/session/playback.h"
#include "player/session/settings.h"
#include "player/session/shell_line.h"
#include "player/window/window.h"

namespace player {

struct Request {
  std::string input;  ///< Empty to wait for a dropped file.
  app::FilterOptions filter;
  int width = 1280;
  int height = 640;
  bool full_screen = false;
  bool paused = false;
  bool loop = false;
  int frames = 0;  ///< Quit after so many, of which none is dropped. 0 to stay.
  std::optional<std::string> screenshot;
  bool replace = false;
};

/// The player's state, and all that keys and controls can do to it. What goes wrong at the user's
/// command becomes a notice; only a failure that leaves nothing to do is thrown.
class Session {
 public:
  explicit Session(const Request& request);

  void open(const std::string& name);

  /// Brings the picture up to date.
  void update();

  /// When `update` will next have work, on the window's clock.
  double next_update() const;

  void set(const char* option, const char* value);
  void toggle_freeze();
  void reset();
  /// `flags` are DEVIGNETTE_CALIBRATE_*.
  void calibrate(unsigned flags);
  void save_profile();
  void copy(std::string (*line)(const Job&));
  void toggle_loop();
  void toggle_panel() { panel_ = !panel_; }
  void request_screenshot() { screenshot_requested_ = true; }
  void quit() { over_ = true; }

  /// Call between drawing and showing.
  void save_requested_screenshot();

  /// Writes `save_profile`.
  void finish();

  bool over() const { return over_; }
  bool calibrating() const { return calibrating_; }
  bool shows_panel() const { return panel_; }
  std::string title() const;

  /// Why nothing is moving, for as long as that holds. Often empty.
  std::string condition() const;

  /// The answer to the last command, for a few seconds.
  const std::string& notice() const { return notice_; }

  const Settings& settings() const { return settings_; }
  Window& window() { return window_; }
  Picture& picture() { return picture_; }
  const Picture& picture() const { return picture_; }
  Playback* playback() { return playback_ ? &*playback_ : nullptr; }

 private:
  void advance(Playback& playback);
  bool settling() const;
  void watch(Playback& playback);
  void follow_calibration();
  void tell(const std::string& notice);
  void complain(const std::string& message);
  /// Returns the file's name, or nothing if it has complained.
  std::string save(const char* suffix, const char* extension, const std::string& bytes);

  const Request& request_;
  std::string notice_;
  double notice_end_ = 0;
  double now_ = 0;
  Settings settings_;  ///< Before the window, so that a wrong option needs no display.
  Window window_;
  Picture picture_;
  std::optional<Playback> playback_;

  int inputs_ = 0;
  int frames_ = 0;
  int corrected_revision_ = 0;
  double corrected_ = 0;  ///< When the picture was last corrected.
  double stirred_ = 0;    ///< When the frame or the settings last changed.
  std::string reported_warning_;
  bool reported_end_ = false;
  bool reported_stall_ = false;
  bool calibrating_ = false;
  bool loop_;
  bool panel_ = true;
  bool screenshot_requested_ = false;
  bool over_ = false;
};

}  // namespace player
