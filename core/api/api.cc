// The C boundary. No exception gets past it.
#include <devignette/devignette.h>
#include <devignette/gpu.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstring>

#include "core/api/boundary.h"
#include "core/import/import.h"
#include "core/profile/profile_file.h"

using dv::guard;

namespace {

/// The caller may have been compiled with a shorter or a longer struct than ours.
devignette_frame present(const devignette_frame* frame) {
  if (frame == nullptr) throw dv::Error(DEVIGNETTE_ERROR_FRAME, "the frame is NULL");
  constexpr size_t kFirstSize = offsetof(devignette_frame, size);
  constexpr size_t kLargestSize = 4096;
  const auto* bytes = reinterpret_cast<const char*>(frame);
  devignette_frame whole{};
  std::memcpy(&whole, bytes, kFirstSize);
  if ((whole.flags & DEVIGNETTE_FRAME_SIZED) == 0) return whole;

  const size_t size = frame->size;
  if (size <= kFirstSize || size > kLargestSize) {
    throw dv::Error(DEVIGNETTE_ERROR_FRAME, "the frame's size is ", size,
                    "; set it to sizeof(devignette_frame)");
  }
  const size_t known = std::min(size, sizeof whole);
  if (std::any_of(bytes + known, bytes + size, [](char byte) { return byte != 0; })) {
    throw dv::Error(DEVIGNETTE_ERROR_FRAME, "the frame has a field that libdevignette ",
                    DEVIGNETTE_VERSION, " does not know; upgrade the library");
  }
  std::memcpy(&whole, bytes, known);
  return whole;
}

const devignette_gpu_reducer* complete(const devignette_gpu_reducer* reducer) {
  if (reducer != nullptr && (reducer->start == nullptr || reducer->read == nullptr)) {
    throw dv::Error(DEVIGNETTE_ERROR_FRAME, "the reducer needs both start and read");
  }
  return reducer;
}

const char* present(const char* name) {
  if (name == nullptr) throw dv::Error(DEVIGNETTE_ERROR_OPTION, "the option's name is NULL");
  return name;
}

devignette_found_lens found_lens(const dv::LensEstimate& estimate) {
  const dv::Falloff& falloff = estimate.falloff;
  const auto loss = [&](int channel) {
    const auto& curve = falloff.channel(channel);
    return std::log2(falloff.sample(curve, 0) / falloff.sample(curve, 1));
  };
  devignette_found_lens lens{};
  lens.corner_loss = falloff.corner_loss();
  lens.confidence = estimate.confidence;
  lens.center_x = falloff.axis.x;
  lens.center_y = falloff.axis.y;
  lens.tint_red = falloff.channels ? loss(0) - loss(1) : 0;
  lens.tint_blue = falloff.channels ? loss(2) - loss(1) : 0;
  return lens;
}

}  // namespace

const char* devignette_version(void) { return DEVIGNETTE_VERSION; }

devignette* devignette_create(devignette_log_fn log, void* opaque) {
  devignette* filter = nullptr;
  guard(nullptr, [&] { filter = new devignette(log, opaque); });
  return filter;
}

void devignette_destroy(devignette* filter) { delete filter; }

devignette_status devignette_set(devignette* filter, const char* name, const char* value,
                                 devignette_error* error) {
  return guard(error, [&] { filter->set(present(name), value); });
}

devignette_status devignette_process(devignette* filter, const devignette_frame* in,
                                     const devignette_frame* out, devignette_error* error) {
  return guard(error, [&] {
    const devignette_frame frame = present(in);
    filter->prepare(frame);
    filter->apply(frame, present(out), 0, 1);
  });
}

void devignette_flush(devignette* filter) { filter->flush(); }

void devignette_reset(devignette* filter) { filter->reset(); }

devignette_status devignette_finish(devignette* filter, devignette_error* error) {
  return guard(error, [&] { filter->finish(); });
}

devignette_status devignette_check(devignette* filter, devignette_error* error) {
  return guard(error, [&] { filter->check(); });
}

devignette_status devignette_prepare(devignette* filter, const devignette_frame* in,
                                     devignette_error* error) {
  return guard(error, [&] { filter->prepare(present(in)); });
}

int devignette_is_identity(const devignette* filter) { return filter->is_identity(); }

devignette_status devignette_apply_slice(const devignette* filter, const devignette_frame* in,
                                         const devignette_frame* out, int slice, int slices,
                                         devignette_error* error) {
  return guard(error, [&] { filter->apply(present(in), present(out), slice, slices); });
}

devignette_status devignette_gpu_prepare(devignette* filter, const devignette_frame* frame,
                                         const devignette_gpu_reducer* reducer,
                                         devignette_gpu_shading* shading, devignette_error* error) {
  return guard(error,
               [&] { *shading = filter->prepare_for_gpu(present(frame), complete(reducer)); });
}

devignette_status devignette_gpu_prepare_planes(devignette* filter, const devignette_frame* frame,
                                                const devignette_gpu_reducer* reducer,
                                                devignette_gpu_shading* shading,
                                                devignette_gpu_coding* coding,
                                                devignette_error* error) {
  return guard(error, [&] {
    *shading = filter->prepare_planes_for_gpu(present(frame), complete(reducer));
    *coding = filter->coding_for_gpu();
  });
}

const float* devignette_gpu_curve(const devignette* filter, uint64_t* serial) {
  return filter->curve_for_gpu(*serial);
}

void devignette_gpu_levels(const devignette* filter, float levels[2]) {
  levels[0] = filter->levels_for_gpu().zero;
  levels[1] = filter->levels_for_gpu().span;
}

devignette_status devignette_gpu_drain(devignette* filter, const devignette_gpu_reducer* reducer,
                                       devignette_error* error) {
  return guard(error, [&] { filter->drain(complete(reducer)); });
}

const devignette_option* devignette_option_at(int index) {
  const auto table = dv::option_table();
  return index >= 0 && index < std::ssize(table) ? &table[index] : nullptr;
}

devignette_status devignette_set_number(devignette* filter, const char* name, double value,
                                        devignette_error* error) {
  return guard(error, [&] { filter->set(present(name), value); });
}

double devignette_get_number(const devignette* filter, const char* name) {
  double value = NAN;
  guard(nullptr, [&] { value = filter->options().number(present(name)); });
  return value;
}

int devignette_get(const devignette* filter, const char* name, char* text, size_t size) {
  int length = -1;
  guard(nullptr, [&] {
    length = std::snprintf(text, size, "%s", filter->options().text(present(name)).c_str());
  });
  return length;
}

void devignette_get_estimate(const devignette* filter, devignette_estimate* estimate) {
  guard(nullptr, [&] {
    const auto report = filter->report();
    *estimate = {report.falloff.corner_loss(), report.confidence, report.falloff.axis.x,
                 report.falloff.axis.y, report.analyses};
  });
}

void devignette_get_verdict(const devignette* filter, devignette_verdict* verdict) {
  *verdict = {.status = "learning", .advice = "", .summary = ""};
  guard(nullptr, [&] { *verdict = filter->verdict(); });
}

double devignette_get_falloff(const devignette* filter, double radius) {
  double value = NAN;
  if (std::isnan(radius)) return value;
  guard(nullptr, [&] { value = filter->report().falloff.at(std::abs(radius)); });
  return value;
}

void devignette_get_bright_channel(const devignette* filter, devignette_bright_channel* channel) {
  guard(nullptr, [&] {
    const dv::RadialBrightChannel measured = filter->report().bright_channel;
    channel->reach = measured.reach;
    std::ranges::copy(measured.peak, channel->peak);
  });
}

int devignette_get_profile(const devignette* filter, char* text, size_t size) {
  int length = -1;
  guard(nullptr, [&] { length = std::snprintf(text, size, "%s", filter->profile_text().c_str()); });
  return length;
}

devignette_status devignette_save(devignette* filter, devignette_error* error) {
  return guard(error, [&] { filter->save(); });
}

devignette_status devignette_begin_pass(devignette* filter, int pass, devignette_error* error) {
  return guard(error, [&] { filter->begin_pass(pass); });
}

int devignette_get_found_lens(const devignette* filter, int index, devignette_found_lens* lens) {
  const dv::ShotRecorder::Lens* found = filter->lens(index);
  if (found == nullptr) return 0;
  *lens = found_lens(found->estimate);
  lens->first_seen = dv::to_seconds(found->first_seen);
  lens->seconds = dv::to_seconds(found->length);
  lens->shots = found->shots;
  return 1;
}

devignette_status devignette_add_to_batch(devignette* filter, devignette_error* error) {
  return guard(error, [&] { filter->add_to_batch(); });
}

devignette_status devignette_finish_batch(devignette* filter, devignette_found_lens* lens,
                                          devignette_batch_role* roles, devignette_error* error) {
  return guard(error, [&] {
    const dv::Batch::Result result = filter->finish_batch();
    *lens = found_lens(result.estimates[0]);
    std::ranges::copy(result.roles, roles);
  });
}

devignette_status devignette_set_profile(devignette* filter, const char* text,
                                         devignette_error* error) {
  return guard(error, [&] {
    if (text == nullptr || *text == '\0') return filter->set_profile(nullptr);
    filter->set_profile(
        std::make_shared<const dv::ProfileSeries>(dv::import_profile(text, "profile text")));
  });
}

devignette_status devignette_calibrate(devignette* filter, double seconds, unsigned flags,
                                       devignette_error* error) {
  return devignette_calibrate_grid(filter, seconds, flags, 0, error);
}

devignette_status devignette_calibrate_grid(devignette* filter, double seconds, unsigned flags,
                                            int cells, devignette_error* error) {
  if (cells == 0 && (flags & DEVIGNETTE_CALIBRATE_GRID) != 0) cells = dv::kSmoothCells;
  return guard(error, [&] {
    filter->calibrator().request(seconds, cells, (flags & DEVIGNETTE_CALIBRATE_MEDIAN) != 0);
  });
}

void devignette_get_calibration(const devignette* filter, devignette_calibration* calibration) {
  guard(nullptr, [&] { *calibration = filter->calibrator().status(); });
}

int devignette_get_calibration_notes(const devignette* filter, char* text, size_t size) {
  int length = -1;
  guard(nullptr,
        [&] { length = std::snprintf(text, size, "%s", filter->calibrator().notes().c_str()); });
  return length;
}

int devignette_get_calibrated_profile(const devignette* filter, char* text, size_t size) {
  int length = -1;
  guard(nullptr, [&] {
    const auto profile = filter->calibrator().profile();
    length = std::snprintf(text, size, "%s", profile ? dv::format_profile(*profile).c_str() : "");
  });
  return length;
}
