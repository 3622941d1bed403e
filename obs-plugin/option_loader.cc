#include "obs-plugin/option_loader.h"

#include <chrono>

namespace dv::obs {
namespace {

bool differs(const OptionValues& values, const OptionValues& before, size_t row) {
  return values[row] != (row < before.size() ? before[row] : OptionValue());
}

bool text_differs(const OptionValues& values, const OptionValues& before) {
  for (int row = 0; const devignette_option* option = devignette_option_at(row); ++row) {
    if (option->type == DEVIGNETTE_OPTION_TEXT && differs(values, before, row)) return true;
  }
  return false;
}

}  // namespace

void OptionLoader::poll() {
  if (loading()) {
    if (loading_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout) return;
    loading_.get();
  }
  if (!wanted_) return;
  const OptionValues before = std::exchange(given_, std::move(*wanted_));
  wanted_.reset();
  if (!text_differs(given_, before)) return set(given_, before);
  // If the system has no thread to give, the next poll does the work.
  loading_ = std::async(std::launch::async | std::launch::deferred,
                        [this, before] { set(given_, before); });
}

void OptionLoader::set(const OptionValues& values, const OptionValues& before) const {
  for (int row = 0; const devignette_option* option = devignette_option_at(row); ++row) {
    if (!differs(values, before, row)) continue;
    const auto* number = std::get_if<double>(&values[row]);
    const auto* text = std::get_if<std::string>(&values[row]);
    devignette_error error;
    const devignette_status status =
        number != nullptr ? devignette_set_number(core_, option->name, *number, &error)
                          : devignette_set(core_, option->name,
                                           text != nullptr ? text->c_str() : nullptr, &error);
    if (status != DEVIGNETTE_OK) warn_(error.message);
  }
}

}  // namespace dv::obs
