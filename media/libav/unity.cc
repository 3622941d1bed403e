// Sources that are compiled as one, so that their headers are parsed once.
#include "media/libav/converter.cc"
#include "media/libav/libav.cc"
#include "media/libav/libav_versions.cc"
#include "media/libav/orientation.cc"
#include "media/libav/timeline.cc"
