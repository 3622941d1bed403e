// Sources that are compiled as one, so that their headers are parsed once.
#include "cli/profile/convert.cc"
#include "cli/profile/lenses.cc"
#include "cli/profile/lensfun_xml.cc"
#include "cli/profile/mpv_shader.cc"
#include "cli/profile/show.cc"
#include "cli/profile/source.cc"
#include "cli/profile/vignette_png.cc"
