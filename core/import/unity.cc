// Sources that are compiled as one, so that their headers are parsed once.
#include "core/import/import.cc"
#include "core/import/map_profile.cc"
#include "core/import/pi_tuning.cc"
#include "core/import/pto.cc"
