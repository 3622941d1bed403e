// Sources that are compiled as one, so that their headers are parsed once.
#include "optics/bokeh/basis.cc"
#include "optics/bokeh/factorise.cc"
#include "optics/bokeh/masks.cc"
#include "optics/bokeh/render.cc"
#include "optics/bokeh/simulate.cc"
