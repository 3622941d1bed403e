// Sources that are compiled as one, so that their headers are parsed once.
#include "core/profile/falloff_json.cc"
#include "core/profile/lens_setting.cc"
#include "core/profile/misfits.cc"
#include "core/profile/profile.cc"
#include "core/profile/profile_file.cc"
#include "core/profile/radial_basis.cc"
#include "core/profile/response_file.cc"
#include "core/profile/series.cc"
