// Drawing with cairo. Lengths are in pixels, from the top left.
#pragma once

#include <cairo.h>

#include <memory>
#include <string>

namespace app {

struct Box {
  double right() const { return x + width; }
  double bottom() const { return y + height; }

  double x, y, width, height;
};

struct Colour {
  double red, green, blue;
};

constexpr Colour kInk{0.12, 0.14, 0.18};
constexpr Colour kMutedInk{0.40, 0.43, 0.48};

struct TextStyle {
  double size = 15;
  Colour colour = kInk;
  double anchor = 0;  ///< 0 starts the text at its position, 0.5 centres it, 1 ends it there.
  bool bold = false;
  bool upward = false;
};

enum class PlotFormat { kPng, kSvg };

/// By the suffix. Throws a UsageError for any other.
PlotFormat plot_format(const std::string& name);

/// A white page.
class Canvas {
 public:
  Canvas(PlotFormat format, int width, int height);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;

  cairo_t* pen() const { return pen_.get(); }
  void use(const Colour& colour) const;

  /// `y` is the baseline. Returns the text's width.
  double write(const std::string& text, double x, double y, const TextStyle& style) const;

  /// Draws native-endian xRGB pixels, one for one.
  void paste(unsigned char* pixels, int stride, const Box& box) const;

  /// The bytes of the file. Nothing can be drawn afterwards.
  std::string finish();

 private:
  PlotFormat format_;
  std::string bytes_;
  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface_;
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen_;
};

}  // namespace app
