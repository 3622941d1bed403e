// Sources that are compiled as one, so that their headers are parsed once.
#include "core/lensfun/lens_setup.cc"
#include "core/lensfun/name.cc"
#include "core/lensfun/search.cc"
#include "core/lensfun/words.cc"
