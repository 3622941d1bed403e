#include "player/window/screenshot.h"

#include <epoxy/gl.h>

#include <cstddef>
#include <vector>

#include "app/failure.h"
#include "media/libav/libav.h"

namespace player {

std::string capture_png(int width, int height) {
  const int stride = 3 * width;
  std::vector<uint8_t> pixels(static_cast<size_t>(stride) * height);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());

  const AVCodec* png = avcodec_find_encoder(AV_CODEC_ID_PNG);
  if (png == nullptr) throw app::Failure("this FFmpeg cannot write PNG, so takes no screenshot");
  const app::Codec encoder(app::allocated(avcodec_alloc_context3(png)));
  const app::Frame frame = app::make_frame();
  frame->width = encoder->width = width;
  frame->height = encoder->height = height;
  frame->format = encoder->pix_fmt = AV_PIX_FMT_RGB24;
  frame->data[0] = &pixels[pixels.size() - stride];  // OpenGL starts at the bottom.
  frame->linesize[0] = -stride;
  encoder->time_base = {1, 1};
  av_opt_set(encoder->priv_data, "pred", "paeth", 0);

  constexpr const char* kWhat = "cannot encode the screenshot";
  const app::Packet file = app::make_packet();
  app::check(avcodec_open2(encoder.get(), png, nullptr), kWhat);
  app::check(avcodec_send_frame(encoder.get(), frame.get()), kWhat);
  app::check(avcodec_send_frame(encoder.get(), nullptr), kWhat);
  app::check(avcodec_receive_packet(encoder.get(), file.get()), kWhat);
  return {reinterpret_cast<const char*>(file->data), static_cast<size_t>(file->size)};
}

}  // namespace player
