#include "media/libav/libav.h"

#include <array>
#include <cstdarg>
#include <cstdio>
#include <utility>

#include "app/failure.h"

namespace app {
namespace {

/// Bytes. Longer messages are lists, which do not suit one line.
constexpr size_t kLongestMessage = 256;

/// The first error logged since the last `check`; those that follow are its consequences.
thread_local std::string first_complaint;

void take_log(void* source, int level, const char* format, va_list arguments) {
  if (level > AV_LOG_ERROR) return;
  if (source != nullptr && *static_cast<const AVClass**>(source) == avformat_get_class()) {
    const auto& demuxer = *static_cast<const AVFormatContext*>(source);
    if (demuxer.opaque != nullptr && demuxer.pb != nullptr && demuxer.pb->eof_reached != 0) {
      *static_cast<bool*>(demuxer.opaque) = true;
    }
  }
  if (!first_complaint.empty()) return;
  std::array<char, kLongestMessage> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  first_complaint = text.data();
  first_complaint = first_complaint.substr(0, first_complaint.find('\n'));
  first_complaint.erase(first_complaint.find_last_not_of(". ") + 1);
}

bool is_vague(int status) {
  return status == AVERROR(EINVAL) || status == AVERROR_INVALIDDATA || status == AVERROR_EXTERNAL ||
         status == AVERROR_PATCHWELCOME || status == AVERROR_UNKNOWN || status == -1;
}

}  // namespace

void capture_libav_log() { av_log_set_callback(take_log); }

void flag_errors_at_end_of_file(AVFormatContext& demuxer, bool& flag) { demuxer.opaque = &flag; }

int check(int status, std::string_view what) {
  std::string cause = std::exchange(first_complaint, {});
  if (status >= 0) return status;
  if (cause.empty() || !is_vague(status)) {
    std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
    cause = av_make_error_string(text.data(), text.size(), status);
  }
  throw Failure(std::string(what) + ": " + cause);
}

std::string url_of(const std::string& name, int standard_stream) {
  return name == "-" ? "pipe:" + std::to_string(standard_stream) : "file:" + name;
}

bool has_side_alpha(const AVStream& stream) {
  const AVCodecID id = stream.codecpar->codec_id;
  const AVDictionaryEntry* mode = av_dict_get(stream.metadata, "alpha_mode", nullptr, 0);
  return (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9) && mode != nullptr &&
         std::string_view(mode->value) != "0";
}

Codec make_decoder(const AVStream& stream) {
  const AVCodecID id = stream.codecpar->codec_id;
  const AVCodec* codec = nullptr;
  if (has_side_alpha(stream)) {  // FFmpeg's own decoders skip that.
    codec = avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  }
  if (codec == nullptr) codec = avcodec_find_decoder(id);
  if (codec == nullptr) return nullptr;
  Codec decoder(allocated(avcodec_alloc_context3(codec)));
  check(avcodec_parameters_to_context(decoder.get(), stream.codecpar), codec->name);
  decoder->pkt_timebase = stream.time_base;
  return decoder;
}

Packet receive_packet(AVCodecContext& encoder) {
  Packet packet = make_packet();
  const int status = avcodec_receive_packet(&encoder, packet.get());
  if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return nullptr;
  check(status, encoder.codec->name);
  return packet;
}

Parameters parameters_of(const AVCodecContext& encoder) {
  Parameters parameters(allocated(avcodec_parameters_alloc()));
  check(avcodec_parameters_from_context(parameters.get(), &encoder), encoder.codec->name);
  return parameters;
}

}  // namespace app
