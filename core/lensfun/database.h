#pragma once

#include <string>
#include <vector>

#include "core/lensfun/name.h"

struct lfLens;

namespace dv::lensfun {

struct Lens {
  Name name;
  /// Those with vignetting, each made on another size of sensor, the largest first. May be empty.
  std::vector<const lfLens*> calibrations;
};

struct Camera {
  Name name;
  double crop_factor = 1;
  const Lens* fixed_lens = nullptr;
};

/// Lensfun's lenses and cameras, each sorted by name. It never changes, so any thread may read it.
struct Database {
  std::vector<Lens> lenses;
  std::vector<Camera> cameras;
  std::string damage;  ///< What liblensfun said of a file that it could not read, if anything.
};

/// The first call reads the files, and what it gives lasts until the library is unloaded.
const Database& database();

}  // namespace dv::lensfun
