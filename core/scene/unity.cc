// Sources that are compiled as one, so that their headers are parsed once.
#include "core/scene/bright_channel.cc"
#include "core/scene/picture_area.cc"
#include "core/scene/scene_signature.cc"
