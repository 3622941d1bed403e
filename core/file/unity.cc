// Sources that are compiled as one, so that their headers are parsed once.
#include "core/file/json.cc"
#include "core/file/json_object.cc"
#include "core/file/spelling.cc"
#include "core/file/system_file.cc"
#include "core/file/text_file.cc"
