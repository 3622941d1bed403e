#include "media/input.h"

#include <unistd.h>

#include "app/failure.h"

namespace app {

Input Input::file(const std::string& path) {
  Input input{path, url_of(path, STDIN_FILENO)};
  input.options = {{"pattern_type", "none"}};  // PictureSeries reads numbered pictures.
  if (path != "-") {
    input.path = path;
    return input;
  }
  if (isatty(STDIN_FILENO) != 0) {
    throw UsageError("standard input is a terminal; pipe Y4M into it or name a file");
  }
  input.name = "standard input";
  input.format = av_find_input_format("yuv4mpegpipe");
  return input;
}

}  // namespace app
