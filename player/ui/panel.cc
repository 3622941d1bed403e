#include "player/ui/panel.h"

#include <array>
#include <string>

#include "player/ui/option_rows.h"
#include "player/ui/plot.h"

namespace player {
namespace {

/// The width of each of `count` buttons that fill a row.
float share(int count) {
  return (ImGui::GetContentRegionAvail().x - (count - 1) * ImGui::GetStyle().ItemSpacing.x) / count;
}

void draw_figure(const char* caption, const char* format, double value) {
  ImGui::BeginGroup();
  ImGui::PushFont(heading_font());
  ImGui::Text(format, value);
  ImGui::PopFont();
  ImGui::SetCursorPosY(ImGui::GetCursorPosY() - ImGui::GetStyle().ItemSpacing.y);
  ImGui::PushFont(small_font());
  ImGui::TextDisabled("%s", caption);
  ImGui::PopFont();
  ImGui::EndGroup();
}

void draw_figures(const Session& session) {
  devignette_estimate estimate{};
  devignette_get_estimate(session.settings().filter(), &estimate);
  draw_figure("stops in corner", "%.2f", estimate.corner_loss);
  ImGui::SameLine(em(8.2F));
  draw_figure("confidence", "%.0f%%", 100 * estimate.confidence);
  ImGui::SameLine(em(14.8F));
  draw_figure("ms a frame", "%.1f", 1000 * session.picture().frame_time());
}

void draw_views(Session& session) {
  struct View {
    const char* name;
    const char* label;
    const char* help;
  };
  constexpr std::array<View, 3> kViews{{
      {"result", "Result", "The corrected picture (1)"},
      {"split", "Split", "Before and after; drag the line (2)"},
      {"gain", "Gain", "The gain: mid grey is none, white is 3 stops (3)"},
  }};
  const float width = share(kViews.size());
  const std::string chosen = session.settings().text("view");
  for (const auto& [name, label, help] : kViews) {
    if (name != kViews[0].name) ImGui::SameLine();
    if (toggle_button(label, chosen == name, width)) session.set("view", name);
    explain(help);
  }
}

void draw_learning(Session& session, bool learning) {
  const float width = share(3);
  ImGui::BeginDisabled(!learning);
  if (toggle_button("Freeze", session.settings().number("freeze") != 0, width)) {
    session.toggle_freeze();
  }
  explain("Stop learning and hold the estimate (z)");
  ImGui::EndDisabled();
  ImGui::BeginDisabled(!learning && !session.settings().calibrated());
  ImGui::SameLine();
  if (ImGui::Button("Reset", {width, 0})) session.reset();
  explain("Forget what was learnt (r)");
  ImGui::SameLine();
  if (ImGui::Button("Save profile", {width, 0})) session.save_profile();
  explain("Write the estimate to a new file in the current folder (Ctrl+S)");
  ImGui::EndDisabled();
}

void draw_calibrating(Session& session) {
  const float third = share(3);
  const float rest = 2 * third + ImGui::GetStyle().ItemSpacing.x;
  ImGui::BeginDisabled(session.calibrating());
  if (ImGui::Button("Calibrate on a blank surface", {rest, 0})) session.calibrate(0);
  explain("Measure the lens; first fill the picture with an evenly lit wall or sheet of paper (c)");
  ImGui::SameLine();
  if (ImGui::Button("With its light", {third, 0})) session.calibrate(DEVIGNETTE_CALIBRATE_GRID);
  explain("Measure the lens and the uneven light together, on an empty green screen or wall (C)");
  ImGui::EndDisabled();
}

void draw_copying(Session& session) {
  const float width = share(2);
  if (ImGui::Button("Copy ffmpeg", {width, 0})) session.copy(ffmpeg_line);
  explain("Copy an ffmpeg line with these options (Ctrl+C)");
  ImGui::SameLine();
  if (ImGui::Button("Copy gst-launch", {width, 0})) session.copy(gstreamer_line);
  explain("Copy a gst-launch-1.0 line with these options (Ctrl+Shift+C)");
}

void rule() {
  ImGui::Spacing();
  ImGui::Separator();
  ImGui::Spacing();
}

}  // namespace

void draw_panel(Session& session, const Box& box) {
  const bool learning = session.settings().text("model") == "auto";
  begin_region("panel", box);
  draw_views(session);
  ImGui::Spacing();
  draw_figures(session);
  ImGui::Spacing();
  draw_plot(session.settings().filter(), learning);
  draw_learning(session, learning);
  draw_calibrating(session);
  rule();
  draw_option_rows(session);
  rule();
  draw_copying(session);
  ImGui::End();
}

}  // namespace player
