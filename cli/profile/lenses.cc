#include <algorithm>
#include <iomanip>
#include <sstream>
#include <vector>

#include "app/console.h"
#include "app/failure.h"
#include "cli/profile/commands.h"

namespace app::cli {
namespace {

struct Row {
  bool is_camera;
  std::string name;
  std::string details;
};

void collect(void* rows, const devignette_lensfun_entry* entry) {
  std::ostringstream details;
  if (*entry->measured != '\0') details << entry->measured << ", ";
  if (entry->crop_factor > 0) {
    details << "crop factor " << std::setprecision(3) << entry->crop_factor;
  } else {
    details << "no vignetting data";
  }
  static_cast<std::vector<Row>*>(rows)->push_back(
      {entry->is_camera != 0, plain_text(entry->name), details.str()});
}

}  // namespace

void list_lenses(const std::string& text) {
  std::vector<Row> rows;
  devignette_error error{};
  if (devignette_search_lensfun(text.c_str(), collect, &rows, &error) != DEVIGNETTE_OK) {
    throw Failure(error.message);
  }
  size_t widest = 0;
  for (const Row& row : rows) widest = std::max(widest, row.name.size());
  std::ostringstream table;
  for (const Row& row : rows) {
    table << (row.is_camera ? "camera  " : "lens    ") << std::left
          << std::setw(static_cast<int>(widest) + 2) << row.name << row.details << '\n';
  }
  print(table.str());
}

}  // namespace app::cli
