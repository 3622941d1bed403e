#include "cli/analyze/study.h"

#include <utility>

#include "app/console.h"
#include "app/core_call.h"
#include "media/reader.h"

namespace app::cli {
namespace {

class Study {
 public:
  Study(Corrector& corrector, ClipStatistics* statistics)
      : corrector_(corrector), statistics_(statistics) {}

  Findings of_file(const std::string& input, int threads) {
    Reader reader(input, threads);
    run_first_pass(reader);
    corrector_.finish();
    devignette_found_lens lens{};
    for (int i = 0; devignette_get_found_lens(corrector_.filter(), i, &lens) != 0; ++i) {
      findings_.lenses.push_back(lens);
    }
    return concluded();
  }

  Findings of_batch(const std::vector<std::string>& inputs, int threads) {
    std::vector<devignette_found_lens> own;
    for (const std::string& input : inputs) {
      Reader reader(input, threads);
      run_first_pass(reader);
      call(devignette_add_to_batch, corrector_.filter());
      take_news();
      findings_.files.push_back({reader.name(), findings_.estimate});
      devignette_get_found_lens(corrector_.filter(), 0, &own.emplace_back());
    }
    devignette_found_lens total{};
    std::vector<devignette_batch_role> roles(inputs.size());
    call(devignette_finish_batch, corrector_.filter(), &total, roles.data());
    for (size_t i = 0; i < roles.size(); ++i) {
      findings_.files[i].role = roles[i];
      if (roles[i] != DEVIGNETTE_BATCH_AGREES) continue;
      total.shots += own[i].shots;
      total.seconds += own[i].seconds;
    }
    findings_.lenses = {total};
    return concluded();
  }

 private:
  void run_first_pass(Reader& reader) {
    corrector_.begin_pass(1);
    Progress progress;
    while (Frame frame = reader.read()) {
      frame = corrector_.observe(std::move(frame), reader.timing());
      if (statistics_ != nullptr) {
        const Orientation orientation = reader.orientation(*frame);
        statistics_->add({std::move(frame), orientation});
      }
      take_news();
      ++findings_.frames;
      progress.step(reader.fraction_read());
      if (reader.is_picture()) break;  // What follows it in its file is a preview or a depth map.
    }
  }

  void take_news() {
    const uint64_t known = findings_.estimate.analyses;
    devignette_get_estimate(corrector_.filter(), &findings_.estimate);
    if (statistics_ == nullptr || findings_.estimate.analyses == known) return;
    devignette_bright_channel channel{};
    devignette_get_bright_channel(corrector_.filter(), &channel);
    statistics_->add(channel);
  }

  Findings concluded() {
    take_news();
    devignette_verdict verdict{};
    devignette_get_verdict(corrector_.filter(), &verdict);
    findings_.status = verdict.status;
    return findings_;
  }

  Corrector& corrector_;
  ClipStatistics* statistics_;
  Findings findings_;
};

}  // namespace

Findings study(const std::vector<std::string>& inputs, int threads, Corrector& corrector,
               ClipStatistics* statistics) {
  Study study(corrector, statistics);
  return inputs.size() > 1 ? study.of_batch(inputs, threads)
                           : study.of_file(inputs.front(), threads);
}

}  // namespace app::cli
