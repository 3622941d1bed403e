#include "cli/analyze/findings.h"

#include <cmath>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

namespace app::cli {
namespace {

std::string decimal(double value, int places) {
  std::ostringstream text;
  const bool rounds_to_zero = std::abs(value) < std::pow(10, -places) / 2;  // Never "-0.00".
  text << std::fixed << std::setprecision(places) << (rounds_to_zero ? 0 : value);
  return text.str();
}

// These two take an estimate or a lens.
std::string centre_of(const auto& lens) {
  return decimal(lens.center_x, 3) + ", " + decimal(lens.center_y, 3);
}

std::string json_members_of(const auto& lens) {
  return "\"corner_loss\": " + decimal(lens.corner_loss, 4) +
         ", \"confidence\": " + decimal(lens.confidence, 4) +
         ", \"center_x\": " + decimal(lens.center_x, 4) +
         ", \"center_y\": " + decimal(lens.center_y, 4);
}

std::string frames_of(const Findings& findings) {
  return std::to_string(findings.estimate.analyses) + " of " + std::to_string(findings.frames);
}

bool is_tinted(const devignette_found_lens& lens) {
  return lens.tint_red != 0 || lens.tint_blue != 0;
}

std::string tint_of(const devignette_found_lens& lens) {
  return "red " + decimal(lens.tint_red, 2) + ", blue " + decimal(lens.tint_blue, 2);
}

void tabulate(const std::vector<devignette_found_lens>& lenses, std::ostream& text) {
  text << "\nLens  Corner loss  Centre        Confidence  Shots  Seconds  First at  Tint\n";
  int number = 0;
  for (const devignette_found_lens& lens : lenses) {
    text << std::left << std::setw(6) << ++number << std::setw(13) << decimal(lens.corner_loss, 2)
         << std::setw(14) << centre_of(lens) << std::setw(12) << decimal(lens.confidence, 2)
         << std::setw(7) << lens.shots << std::setw(9) << decimal(lens.seconds, 1) << std::setw(10)
         << decimal(lens.first_seen, 1) << (is_tinted(lens) ? tint_of(lens) : "none") << '\n';
  }
}

/// In the order of devignette_batch_role.
constexpr const char* kRoles[] = {"agrees", "disagrees", "other_shape", "blank"};

void tabulate(const std::vector<FileFindings>& files, std::ostream& text) {
  text << "\nCorner loss  Confidence  Role         File\n";
  for (const auto& [name, estimate, role] : files) {
    text << std::left << std::setw(13) << decimal(estimate.corner_loss, 2) << std::setw(12)
         << decimal(estimate.confidence, 2) << std::setw(13) << kRoles[role] << name << '\n';
  }
}

/// A name's bytes need not be UTF-8, which JSON's must be.
std::string json_text(const std::string& name) {
  return nlohmann::json(name).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

std::string FileFindings::warning(double usual_loss) const {
  switch (role) {
    case DEVIGNETTE_BATCH_AGREES:
      break;
    case DEVIGNETTE_BATCH_DISAGREES:
      return name + ": disagrees, and is left out: its corners lose " +
             decimal(estimate.corner_loss, 2) + " stops, and the others' " +
             decimal(usual_loss, 2) +
             "; its lens, zoom or aperture may differ, or its scene may mislead";
    case DEVIGNETTE_BATCH_OTHER_SHAPE:
      return name + ": is left out, since its frames have another shape than the others'";
    case DEVIGNETTE_BATCH_BLANK:
      return name + ": is left out, since nothing in it shows the lens";
  }
  return "";
}

std::string Findings::as_text() const {
  std::ostringstream text;
  text << "Corner loss      " << decimal(estimate.corner_loss, 2) << " stops\n";
  if (!lenses.empty() && is_tinted(lenses[0])) {
    text << "Corner tint      " << tint_of(lenses[0]) << " stops lost beyond green's\n";
  }
  text << "Optical centre   " << centre_of(estimate) << " of the width and height\n";
  text << "Confidence       " << decimal(estimate.confidence, 2) << '\n';
  text << "Status           " << status << '\n';
  text << "Frames analysed  " << frames_of(*this) << '\n';
  if (lenses.size() > 1) tabulate(lenses, text);
  if (!files.empty()) tabulate(files, text);
  return text.str();
}

std::string Findings::as_json() const {
  std::ostringstream text;
  text << '{' << json_members_of(estimate) << R"(, "status": ")" << status << R"(", "analyses": )"
       << estimate.analyses << ", \"frames\": " << frames << ", \"lenses\": [";
  for (const devignette_found_lens& lens : lenses) {
    text << (&lens == lenses.data() ? "{" : ", {") << json_members_of(lens)
         << ", \"tint_red\": " << decimal(lens.tint_red, 4)
         << ", \"tint_blue\": " << decimal(lens.tint_blue, 4) << ", \"shots\": " << lens.shots
         << ", \"seconds\": " << decimal(lens.seconds, 3)
         << ", \"first_seen\": " << decimal(lens.first_seen, 3) << '}';
  }
  for (const FileFindings& file : files) {
    text << (&file == files.data() ? R"(], "files": [{)" : ", {")
         << "\"name\": " << json_text(file.name) << ", " << json_members_of(file.estimate)
         << R"(, "role": ")" << kRoles[file.role] << "\"}";
  }
  text << "]}\n";
  return text.str();
}

std::string Findings::headline() const {
  return "The corners lose " + decimal(estimate.corner_loss, 2) + " stops";
}

std::string Findings::details() const {
  return "Confidence " + decimal(estimate.confidence, 2) + " (" + status +
         ")   \u00b7   Optical centre " + centre_of(estimate) + "   \u00b7   Frames analysed " +
         frames_of(*this);
}

}  // namespace app::cli
