// What must hold for any format, size, stride and options. RC_PARAMS chooses other cases.
#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <rapidcheck/gtest.h>

#include <cstdlib>
#include <cstring>
#include <random>

#include "core/error.h"
#include "tests/core/support/handle.h"

namespace dv::test {
namespace {

char default_parameters[] = "RC_PARAMS=seed=1 max_success=200";
[[maybe_unused]] const int kSeeded =
    getenv("RC_PARAMS") == nullptr ? putenv(default_parameters) : 0;

/// Both ends included, and all equally likely from the first case on.
int any_whole(int least, int most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

bool any_switch() { return any_whole(0, 1) == 1; }

double any_number(double least, double most) {
  constexpr int kSteps = 1000;
  return std::lerp(least, most, static_cast<double>(any_whole(0, kSteps)) / kSteps);
}

void choose_any_target() {
  static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  const int64_t target = targets[any_whole(0, static_cast<int>(targets.size()) - 1)];
  hwy::SetSupportedTargetsForTest(target);
  RC_LOG() << hwy::TargetName(target) << '\n';
}

PictureSpec any_spec(int shortest_side = 1) {
  static const std::vector<PictureSpec> formats = every_format();
  // Half are of the formats that have paths of their own.
  static const std::vector<PictureSpec> usual{
      {DEVIGNETTE_LAYOUT_YUV420, 8}, {DEVIGNETTE_LAYOUT_YUV420, 10},  {DEVIGNETTE_LAYOUT_NV12, 8},
      {DEVIGNETTE_LAYOUT_YUYV, 8},   {DEVIGNETTE_LAYOUT_NV12, 10, 6}, {DEVIGNETTE_LAYOUT_RGBA, 8}};
  const auto& choice = any_switch() ? formats : usual;
  PictureSpec spec = choice[any_whole(0, static_cast<int>(choice.size()) - 1)];
  const bool wide = any_whole(0, 15) == 15;  // Over a strip, with the gentle slope of a big frame.
  spec.width = shortest_side + any_whole(0, wide ? 9000 : 300);
  spec.height = shortest_side + any_whole(0, wide ? 8 : 40);
  spec.padding = any_whole(0, 70);
  spec.upside_down = any_switch();
  spec.range = devignette_range(any_whole(0, DEVIGNETTE_RANGE_FULL));
  if (any_switch()) spec.transfer = devignette_transfer(any_whole(0, DEVIGNETTE_TRANSFER_HLG));
  RC_LOG() << spec.describe() << '\n';
  return spec;
}

/// Any code in any sample, legal or not, progressive or interlaced.
Picture any_picture() {
  Picture picture(any_spec());
  std::minstd_rand random(any_whole(1, 1000));
  const double top = picture.format.is_float() ? 2 : (1 << picture.format.depth) - 1;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      for (int c = 0; c < picture.format.components(); ++c) {
        picture.set_code(c, x, y, top * random() / std::minstd_rand::max());
      }
    }
  }
  if (any_switch()) picture.frame.flags = DEVIGNETTE_FRAME_INTERLACED;
  return picture;
}

/// A lens, and then a few rows of the option table, often at an end of their range.
void set_any_options(Handle& filter) {
  filter.set(join("model=poly:k1=", any_number(-0.9, 0), ":fov=70"));
  for (int count = any_whole(0, 6); count > 0; --count) {
    const auto table = option_table();
    const devignette_option& option = table[any_whole(0, static_cast<int>(table.size()) - 1)];
    if (option.type == DEVIGNETTE_OPTION_TEXT) continue;
    const double value = option.type != DEVIGNETTE_OPTION_NUMBER
                             ? any_whole(0, static_cast<int>(option.max))
                         : any_switch() ? any_number(option.min, option.max)
                         : any_switch() ? option.min
                                        : option.max;
    RC_LOG() << option.name << '=' << value << '\n';
    RC_ASSERT(devignette_set_number(filter.get(), option.name, value, nullptr) == DEVIGNETTE_OK);
  }
}

void apply(const Handle& filter, const devignette_frame& in, const devignette_frame& out,
           int slice = 0, int slices = 1) {
  RC_ASSERT(devignette_apply_slice(filter.get(), &in, &out, slice, slices, nullptr) ==
            DEVIGNETTE_OK);
}

/// A copy with no byte to spare around any plane, so that AddressSanitizer sees a stray read.
struct TightFrame {
  explicit TightFrame(const Picture& picture) : frame(picture.frame) {
    const Format& format = picture.format;
    for (int plane = 0; plane < 4; ++plane) {
      if (frame.planes[plane] == nullptr) continue;
      const int bytes = format.plane_samples(plane, frame.width) * format.sample_bytes();
      const int rows = format.plane_rows(plane, frame.height);
      planes[plane].resize(static_cast<size_t>(rows) * bytes);
      frame.planes[plane] = planes[plane].data();
      frame.strides[plane] = bytes;
      for (int y = 0; y < rows; ++y) {
        std::memcpy(row_of(frame, plane, y), row_of(picture.frame, plane, y), bytes);
      }
    }
  }

  devignette_frame frame;
  std::array<std::vector<uint8_t>, 4> planes;
};

RC_GTEST_PROP(Property, NoByteOutsideThePictureIsTouched, ()) {
  choose_any_target();
  const Picture in = any_picture();
  Handle filter;
  set_any_options(filter);
  if (any_whole(0, 7) == 7) filter.set("model=auto");

  const TightFrame tight(in);
  RC_ASSERT(devignette_process(filter.get(), &tight.frame, &tight.frame, nullptr) == DEVIGNETTE_OK);
  const Picture padded(in);
  apply(filter, padded.frame, padded.frame);
  RC_ASSERT_FALSE(padded.surroundings() != in.surroundings());
  RC_ASSERT_FALSE(TightFrame(padded).planes != tight.planes);
}

RC_GTEST_PROP(Property, SlicesInAnyOrderEqualTheWhole, ()) {
  choose_any_target();
  const Picture original = any_picture();
  Handle filter;
  set_any_options(filter);
  const Picture whole = filter.process(original);

  const Picture in(original);
  Picture out(original);
  const bool in_place = any_switch();
  if (!in_place) out.fill({1, 0, 1});
  const int slices = any_whole(1, 12);
  const int first = any_whole(0, slices - 1);
  for (int step = slices; step > 0; --step) {
    apply(filter, in_place ? out.frame : in.frame, out.frame, (first + step) % slices, slices);
  }
  const bool same = out == whole;
  const bool input_kept = in == original;
  RC_ASSERT(same);
  RC_ASSERT(input_kept);
}

RC_GTEST_PROP(Property, AddThenRemoveReturnsTheInputWithinRounding, ()) {
  choose_any_target();
  // In a smaller frame the gain differs much among pixels that share their chroma.
  Picture in(any_spec(48));
  const int seed = any_whole(1, 1000);
  in.paint([&](int x, int y) {
    const auto level = [&](int channel) {
      return 0.25 + 0.5 * ((x / 2 * 31 + y / 2 * 17 + seed) * (2 * channel + 37) % 101) / 100;
    };
    return Rgb{level(0), level(1), level(2)};
  });

  // Each loses a stop at most.
  const std::string lenses[] = {join("model=poly:k1=", any_number(-0.35, 0)),
                                join("model=natural:fov=", any_number(1, 35))};
  Handle filter(join(lenses[any_whole(0, 1)], ":strength=", any_number(0, 1),
                     ":center_x=", any_number(0.45, 0.55), ":center_y=", any_number(0.45, 0.55),
                     ":dither=", any_switch(), ":direction=add"));
  const Picture dimmed = filter.process(in);
  filter.set("direction=remove");
  const Picture out = filter.process(dimmed);

  // Each pass is within a code, of 10 bits at most, and the second magnifies the first's error.
  const Format& format = in.format;
  const double code = format.is_float() ? 1.0 / 1023 : 1 << std::max(format.depth - 10, 0);
  const double magnification = format.transfer == Transfer::kLinear ? 2 : 1.5;
  double worst = 0;
  for (int y = 0; y < in.height(); ++y) {
    for (int x = 0; x < in.width(); ++x) {
      for (int c = 0; c < format.components(); ++c) {
        const double error = std::abs(out.code(c, x, y) - in.code(c, x, y)) / code;
        if (!(error <= worst)) worst = error;
      }
    }
  }
  RC_ASSERT(worst <= 1 + magnification);
}

}  // namespace
}  // namespace dv::test
