#include "screenshot.h"

#include <epoxy/gl.h>

#include <cstddef>
#include <vector>

#include "failure.h"
#include "media/libav.h"

namespace player {

std::string capture_png(int width, int height) {
  const int stride = 3 * width;
  std::vector<uint8_t> pixels(static_cast<size_t>(stride) * height);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());

  const AVCodec* png = avcodec_find_encoder(AV_CODEC_ID_PNG);
  if (png == nullptr) throw cli::Failure("this FFmpeg cannot write PNG, so takes no screenshot");
  const cli::Codec encoder(cli::allocated(avcodec_alloc_context3(png)));
  const cli::Frame frame = cli::make_frame();
  frame->width = encoder->width = width;
  frame->height = encoder->height = height;
  frame->format = encoder->pix_fmt = AV_PIX_FMT_RGB24;
  frame->data[0] = &pixels[pixels.size() - stride];  // OpenGL starts at the bottom.
  frame->linesize[0] = -stride;
  encoder->time_base = {1, 1};
  av_opt_set(encoder->priv_data, "pred", "paeth", 0);

  constexpr const char* kWhat = "cannot encode the screenshot";
  const cli::Packet file = cli::make_packet();
  cli::check(avcodec_open2(encoder.get(), png, nullptr), kWhat);
  cli::check(avcodec_send_frame(encoder.get(), frame.get()), kWhat);
  cli::check(avcodec_send_frame(encoder.get(), nullptr), kWhat);
  cli::check(avcodec_receive_packet(encoder.get(), file.get()), kWhat);
  return {reinterpret_cast<const char*>(file->data), static_cast<size_t>(file->size)};
}

}  // namespace player
