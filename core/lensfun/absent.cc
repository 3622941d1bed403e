// Takes the place of database.cc in a build without Lensfun.
#include "core/error.h"
#include "core/lensfun/database.h"

namespace dv::lensfun {

const Database& database() {
  throw Error(DEVIGNETTE_ERROR_OPTION,
              "this libdevignette was built without Lensfun (-Dlensfun); give a profile instead, "
              "which `devignette profile convert` makes from a Lensfun lens");
}

}  // namespace dv::lensfun
