// What each command is asked to do. Apertures are f-numbers, distances are metres, 0 is not given.
#pragma once

#include <string>
#include <vector>

#include "core/offline/signal_curve.h"

namespace optics {

struct PointGrid {
  int count() const { return columns * rows; }

  int columns = 11;  ///< As in Lanman, Raskar and Taubin.
  int rows = 7;
};

struct PatternRequest {
  std::string output;
  int width = 1920;
  int height = 1080;
  int dot = 3;  ///< Pixels across.
  PointGrid grid;
  bool replace = false;
};

struct PointsRequest {
  std::vector<std::string> inputs;
  std::string profile;
  std::string report;
  PointGrid grid;
  /// Each is empty, or has one value for all inputs, or one for each.
  std::vector<double> apertures;
  std::vector<double> focus_distances;
  std::vector<double> distances;
  dv::Transfer transfer = dv::Transfer::kAuto;
  bool replace = false;
};

struct DeblurRequest {
  std::string input;
  std::string output;
  std::string profile;
  double aperture = 0;
  double focus_distance = 0;
  double distance = 0;
  double scale = 1;
  double smoothing = 1;
  bool mean_psf = false;
  dv::Transfer transfer = dv::Transfer::kAuto;
  bool replace = false;
};

struct BasisRequest {
  std::vector<std::string> shapes;
  std::string folder;
  std::string method = "nmf";
  int count = 0;
  double side = 20;  ///< Millimetres.
  bool replace = false;
};

struct RenderRequest {
  std::string basis;
  std::vector<std::string> exposures;
  std::vector<std::string> shapes;
  std::string paint;
  std::string output;
  bool true_light = false;
  dv::Transfer transfer = dv::Transfer::kAuto;
  bool replace = false;
};

struct SimulateRequest {
  std::string basis;
  std::string input;
  std::string depth;
  std::string folder;
  double focus = 1;
  double blur = 40;  ///< Pixels.
  double boost = 0;  ///< Stops.
  dv::Transfer transfer = dv::Transfer::kAuto;
  bool replace = false;
};

void draw_pattern(const PatternRequest& request);
void calibrate_points(const PointsRequest& request);
void deblur(const DeblurRequest& request);
void make_basis(const BasisRequest& request);
void render_bokeh(const RenderRequest& request);
void simulate_bokeh(const SimulateRequest& request);

}  // namespace optics
