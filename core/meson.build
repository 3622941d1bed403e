# Eigen, GLM and nlohmann/json are headers only.
glm_dep = dependency('glm', include_type: 'system', required: false)
if not glm_dep.found()  # Not every version has a pkg-config file.
  meson.get_compiler('cpp').has_header('glm/vec3.hpp', required: true)
endif
header_deps = [
  dependency('eigen3', include_type: 'system'),
  dependency('nlohmann_json', include_type: 'system'),
  glm_dep,
]
linked_deps = [dependency('libhwy'), dependency('threads')]

# Where one is left out, absent.cc tells the user so.
optional_sources = []
core_has = {}
foreach feature, part : {
  'importers': {
    'needs': ['libpng', 'pugixml', 'tomlplusplus'],
    'with': ['import/lcp.cc', 'import/vignette_png.cc', 'profile/preset.cc'],
    'without': 'import/absent.cc',
  },
  'lensfun': {
    'needs': ['glib-2.0', 'lensfun'],
    'with': 'lensfun/database.cc',
    'without': 'lensfun/absent.cc',
  },
}
  needed = []
  found = true
  foreach name : part['needs']
    needed += dependency(name, include_type: 'system', required: get_option(feature))
    found = found and needed[-1].found()
  endforeach
  linked_deps += found ? needed : []
  optional_sources += part[found ? 'with' : 'without']
  core_has += {feature: found}
endforeach

core_deps = header_deps + linked_deps
core_includes = [top_folder, include_directories('include')]

# Scalable vectors have no size, so cannot be wrapped as the kernel's `real`. Arm uses NEON.
highway_args = ['-DHWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)']

network_weights = custom_target(
  command: [find_program('estimate/fused/learnt/embed_weights.py'), '@INPUT@', '@OUTPUT@'],
  input: 'estimate/fused/learnt/network_weights.f16',
  output: 'network_weights.cc',
)

core_objects = static_library(
  'devignette-core',
  'api/api.cc',
  'api/filter.cc',
  'api/settings.cc',
  'api/source_api.cc',
  'apply/corrector.cc',
  'apply/float_path.cc',
  'apply/gain_table.cc',
  'apply/scaling_path.cc',
  'apply/value_curve.cc',
  'apply/word_curve.cc',
  'apply/word_path.cc',
  'apply/word_plan.cc',
  'calibrate/calibrator.cc',
  'calibrate/evenness.cc',
  'calibrate/flat_field.cc',
  'calibrate/measurement.cc',
  'calibrate/tone_fit.cc',
  'estimate/fused/fused_estimator.cc',
  'estimate/fused/fusion/cut_detector.cc',
  'estimate/fused/fusion/fusion.cc',
  'estimate/fused/fusion/hysteresis.cc',
  'estimate/fused/fusion/motion_history.cc',
  'estimate/fused/fusion/posterior.cc',
  'estimate/fused/fusion/view_memory.cc',
  'estimate/fused/fusion/view_schedule.cc',
  'estimate/fused/lens/lens_model.cc',
  'estimate/fused/motion/motion_estimator.cc',
  'estimate/fused/motion/motion_evidence.cc',
  'estimate/fused/motion/pair_fit.cc',
  'estimate/fused/motion/patch.cc',
  'estimate/fused/motion/pyramid.cc',
  'estimate/fused/motion/robust_fit.cc',
  'estimate/fused/motion/tint_evidence.cc',
  'estimate/fused/motion/tone_evidence.cc',
  'estimate/fused/motion/track_pairs.cc',
  'estimate/fused/motion/tracker.cc',
  'estimate/fused/single_frame/cell_grid.cc',
  'estimate/fused/single_frame/cell_observations.cc',
  'estimate/fused/single_frame/convolution.cc',
  'estimate/fused/single_frame/ring_features.cc',
  'estimate/fused/single_frame/shape_fit.cc',
  'estimate/fused/single_frame/single_frame_estimator.cc',
  'estimate/fused/single_frame/weight_net.cc',
  'estimate/rbc/kang_weiss.cc',
  'estimate/rbc/rbc_estimator.cc',
  'falloff/falloff.cc',
  'falloff/formula.cc',
  'falloff/shading_grid.cc',
  'file/json.cc',
  'file/spelling.cc',
  'file/system_file.cc',
  'file/text_file.cc',
  'fit/falloff_fit.cc',
  'fit/grid_fit.cc',
  'fit/image_circle.cc',
  'fit/radial_fit.cc',
  'frame/format.cc',
  'frame/format_resolver.cc',
  'gpu/shading.cc',
  'import/import.cc',
  'import/map_profile.cc',
  'import/pi_tuning.cc',
  'import/pto.cc',
  'lensfun/lens_setup.cc',
  'lensfun/name.cc',
  'lensfun/search.cc',
  'light/log_curves.cc',
  'light/response_curve.cc',
  'light/tone_curve.cc',
  'options/options.cc',
  'profile/lens_setting.cc',
  'profile/profile.cc',
  'profile/profile_file.cc',
  'profile/radial_basis.cc',
  'profile/response_file.cc',
  'profile/series.cc',
  'scene/bright_channel.cc',
  'scene/picture_area.cc',
  'scene/scene_signature.cc',
  'stream/analysis_scheduler.cc',
  'stream/analysis_worker.cc',
  'stream/circle_watch.cc',
  'stream/clock.cc',
  'stream/cut_locator.cc',
  'stream/lens_track.cc',
  'stream/shot_list.cc',
  'stream/smoother.cc',
  'stream/thumbnail_tap.cc',
  'thumbnail/linearise.cc',
  'thumbnail/pooling.cc',
  'thumbnail/reducer.cc',
  network_weights,
  optional_sources,
  cpp_args: highway_args + [
    '-DDEVIGNETTE_VERSION="@0@"'.format(meson.project_version()),
    '-fno-math-errno',
  ],
  dependencies: core_deps,
  gnu_symbol_visibility: 'inlineshidden',
  include_directories: core_includes,
  pic: true,
)

devignette_lib = library(
  'devignette',
  dependencies: linked_deps,
  install: true,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  link_whole: core_objects,
  version: meson.project_version(),
)
install_headers('include/devignette/devignette.h', 'include/devignette/gpu.h',
                'include/devignette/options.h', 'include/devignette/source.h',
                subdir: 'devignette')
is_libcpp = meson.get_compiler('cpp').get_define('_LIBCPP_VERSION', prefix: '#include <version>') != ''
cpp_runtime = is_libcpp ? 'c++' : 'stdc++'
import('pkgconfig').generate(
  devignette_lib,
  description: 'Removes lens vignetting from video',
  libraries_private: ['-l' + cpp_runtime, '-lm'],  # A C compiler does not add them.
  subdirs: ['.'],
)

hosts += devignette_lib

# For hosts: the C API alone.
devignette_dep = declare_dependency(include_directories: 'include', link_with: devignette_lib)

# For tests and benchmarks, which also reach inside.
devignette_internal_dep = declare_dependency(
  compile_args: highway_args,
  dependencies: core_deps,
  include_directories: core_includes,
  link_with: core_objects,
)
