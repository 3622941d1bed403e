core_deps = [
  dependency('eigen3', include_type: 'system'),
  dependency('glib-2.0', include_type: 'system'),
  dependency('lensfun', include_type: 'system'),
  dependency('libhwy'),
  dependency('libpng', include_type: 'system'),
  dependency('nlohmann_json', include_type: 'system'),
  dependency('pugixml'),
  dependency('threads'),
  dependency('tomlplusplus', include_type: 'system'),
]
core_includes = include_directories('.', 'include', '../glsl')

# Scalable vectors have no size, so cannot be wrapped as the kernel's `real`. Arm uses NEON.
highway_args = ['-DHWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)']

core_objects = static_library(
  'devignette-core',
  'api.cc',
  'apply/corrector.cc',
  'apply/fixed_point.cc',
  'apply/floating_point.cc',
  'apply/gain_table.cc',
  'apply/octave_curve.cc',
  'calibrate/calibrator.cc',
  'calibrate/falloff_fit.cc',
  'calibrate/flat_field.cc',
  'calibrate/grid_fit.cc',
  'calibrate/measurement.cc',
  'calibrate/radial_fit.cc',
  'estimate/bright_channel.cc',
  'estimate/estimator.cc',
  'estimate/fused/cell_grid.cc',
  'estimate/fused/clue_weigher.cc',
  'estimate/fused/clues.cc',
  'estimate/fused/dense_layer.cc',
  'estimate/fused/fused_estimator.cc',
  'estimate/fused/motion_evidence.cc',
  'estimate/fused/pair_fit.cc',
  'estimate/fused/picture_area.cc',
  'estimate/fused/posterior.cc',
  'estimate/fused/pyramid.cc',
  'estimate/fused/tracker.cc',
  'estimate/fused/view_judge.cc',
  'estimate/fused/view_memory.cc',
  'estimate/rbc/kang_weiss.cc',
  'estimate/rbc/rbc_estimator.cc',
  'falloff/falloff.cc',
  'falloff/formula.cc',
  'falloff/shading_grid.cc',
  'filter.cc',
  'frame/format.cc',
  'gpu/shading.cc',
  'lensfun/database.cc',
  'lensfun/name.cc',
  'lensfun/rig.cc',
  'lensfun/search.cc',
  'options/options.cc',
  'profile/foreign/lcp.cc',
  'profile/foreign/map_profile.cc',
  'profile/foreign/pi_tuning.cc',
  'profile/foreign/pto.cc',
  'profile/foreign/vignette_png.cc',
  'profile/import.cc',
  'profile/json.cc',
  'profile/lens_setting.cc',
  'profile/preset.cc',
  'profile/profile.cc',
  'profile/profile_file.cc',
  'profile/radial_basis.cc',
  'profile/series.cc',
  'profile/spelling.cc',
  'profile/text_file.cc',
  'settings.cc',
  'source_api.cc',
  'stream/analyst.cc',
  'stream/clock.cc',
  'stream/learner.cc',
  'stream/smoother.cc',
  'thumbnail/reducer.cc',
  cpp_args: highway_args + [
    '-DDEVIGNETTE_VERSION="@0@"'.format(meson.project_version()),
    '-fno-math-errno',
  ],
  dependencies: core_deps,
  gnu_symbol_visibility: 'inlineshidden',
  include_directories: core_includes,
  pic: true,
)

devignette_lib = shared_library(
  'devignette',
  dependencies: core_deps,
  install: true,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  link_whole: core_objects,
  version: meson.project_version(),
)
install_headers('include/devignette/devignette.h', 'include/devignette/gpu.h',
                'include/devignette/options.h', 'include/devignette/source.h',
                subdir: 'devignette')
import('pkgconfig').generate(
  devignette_lib,
  description: 'Removes lens vignetting from video',
  subdirs: ['.'],
)

# For hosts: the C API alone.
devignette_dep = declare_dependency(include_directories: 'include', link_with: devignette_lib)

# For tests and benchmarks, which also reach inside.
devignette_internal_dep = declare_dependency(
  compile_args: highway_args,
  dependencies: core_deps,
  include_directories: core_includes,
  link_with: core_objects,
)
