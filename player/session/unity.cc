// Sources that are compiled as one, so that their headers are parsed once.
#include "player/session/address.cc"
#include "player/session/picture.cc"
#include "player/session/playback.cc"
#include "player/session/session.cc"
#include "player/session/settings.cc"
#include "player/session/shell_line.cc"
#include "player/session/source.cc"
