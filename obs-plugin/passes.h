#pragma once

#include <devignette/gpu.h>
#include <obs.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace dv::obs {

/// What a filter receives from the source or filter before it.
struct Input {
  static Input of(obs_source_t* filter);

  /// The frame for the core, without its time.
  devignette_frame describe() const;

  uint32_t width = 0;
  uint32_t height = 0;
  gs_color_space space = GS_CS_SRGB;
};

/// The GPU's share of one filter. It is made, used and destroyed inside OBS's graphics context.
///
/// A frame is shaded once, pixel for pixel, into a texture. Scenes, previews and projectors then
/// draw that as often as they like, and scale it as they would the source.
class Passes {
 public:
  explicit Passes(obs_source_t* filter);

  /// False if the graphics driver refused the effect, which OBS has logged.
  bool usable() const { return effect_ != nullptr; }

  /// Starts a frame. The input is rendered only if a pass needs it.
  void begin(const Input& input);
  devignette_gpu_reducer reducer();
  /// `shading` is that of the frame that `core` has last prepared.
  bool shade(const devignette* core, const devignette_gpu_shading& shading);
  /// Draws what `shade` made to the current target.
  void draw() const;

 private:
  template <class Object, void (*destroy)(Object*)>
  struct Destroy {
    void operator()(Object* object) const { destroy(object); }
  };
  template <class Object, void (*destroy)(Object*)>
  using Owned = std::unique_ptr<Object, Destroy<Object, destroy>>;
  using Target = Owned<gs_texrender_t, gs_texrender_destroy>;

  /// A texture of the core's RGBA floats.
  struct Table {
    /// Does nothing if it holds that `edition` already.
    bool upload(const float* texels, uint32_t width, uint32_t height, uint64_t edition);

    Owned<gs_texture_t, gs_texture_destroy> texture;
    std::optional<uint64_t> serial;
  };

  static bool open(Target& target, const Input& shape, gs_color_format format);
  bool capture();
  bool run(const char* technique, Target& target, const Input& shape, gs_color_format format);
  bool start_thumbnail(const devignette_gpu_blocks& blocks);
  bool read_thumbnail(float* texels);
  gs_eparam_t* uniform(const char* name) const;

  obs_source_t* filter_;
  Input input_;
  bool captured_ = false;  ///< `original_` holds this frame.
  Owned<gs_effect_t, gs_effect_destroy> effect_;
  Target original_;
  Target thumbnail_;
  Target shaded_;
  Owned<gs_stagesurf_t, gs_stagesurface_destroy> stage_;
  Table gains_;
  Table curve_;
};

}  // namespace dv::obs
