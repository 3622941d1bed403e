// Sources that are compiled as one, so that their headers are parsed once.
#include "optics/calibrate/blobs.cc"
#include "optics/calibrate/pattern.cc"
#include "optics/calibrate/points.cc"
#include "optics/calibrate/report.cc"
#include "optics/deblur/deblur.cc"
#include "optics/picture.cc"
#include "optics/psf/psf_field.cc"
#include "optics/psf/psf_file.cc"
