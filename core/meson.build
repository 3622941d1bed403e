cpp = meson.get_compiler('cpp')

# Eigen, GLM and nlohmann/json are headers only.
glm_dep = dependency('glm', include_type: 'system', required: false)
if not glm_dep.found()  # Not every version has a pkg-config file.
  cpp.has_header('glm/vec3.hpp', required: true)
endif
header_deps = [
  dependency('eigen3', include_type: 'system'),
  dependency('nlohmann_json', include_type: 'system'),
  glm_dep,
]
highway_dep = dependency('libhwy')
linked_deps = [highway_dep, dependency('threads')]

# From 0.3.99 a lens has several sets of measurements, and only the first set's can be listed.
lensfun_version = dependency(
  'lensfun',
  include_type: 'system',
  required: get_option('lensfun'),
).version()
is_lensfun_too_new = lensfun_version.version_compare('>= 0.3.99')
lensfun_refusal = (f'liblensfun @lensfun_version@ has an interface that devignette cannot use; '
  + 'install a stable release such as 0.3.4, or configure with -Dlensfun=disabled')
if is_lensfun_too_new and get_option('lensfun').auto()
  warning(lensfun_refusal)
endif

# Where one is left out, absent.cc tells the user so.
optional_sources = []
core_has = {}
foreach feature, part : {
  'importers': {
    'option': get_option('importers'),
    'needs': ['libpng', 'pugixml', 'tomlplusplus'],
    'with': ['import/lcp.cc', 'import/vignette_png.cc', 'profile/preset.cc'],
    'without': 'import/absent.cc',
  },
  'lensfun': {
    'option': get_option('lensfun').require(not is_lensfun_too_new, error_message: lensfun_refusal),
    'needs': ['glib-2.0', 'lensfun'],
    'with': 'lensfun/database.cc',
    'without': 'lensfun/absent.cc',
  },
}
  needed = []
  found = true
  foreach name : part['needs']
    needed += dependency(name, include_type: 'system', required: part['option'])
    found = found and needed[-1].found()
  endforeach
  linked_deps += found ? needed : []
  optional_sources += part[found ? 'with' : 'without']
  core_has += {feature: found}
endforeach

core_deps = header_deps + linked_deps
core_includes = [top_folder, include_directories('include')]

# Every one of Highway's targets takes as long to compile, so only those that matter are built: on
# x86, AVX-512, AVX2, SSSE3 and the processor's baseline. Arm uses NEON, since scalable vectors have
# no size, and so cannot be wrapped as the kernel's `real`.
unused_targets = []
foreach name : ['SSE4', 'AVX3_DL', 'AVX3_ZEN4', 'AVX3_SPR',
                'SVE', 'SVE2', 'SVE_256', 'SVE2_128', 'RVV']
  if cpp.has_header_symbol('hwy/detect_targets.h', 'HWY_' + name, dependencies: highway_dep)
    unused_targets += 'HWY_' + name
  endif
endforeach
highway_args = ['-DHWY_DISABLED_TARGETS=(@0@)'.format('|'.join(unused_targets))]

network_weights = custom_target(
  command: [find_program('estimate/fused/learnt/embed_weights.py'), '@INPUT@', '@OUTPUT@'],
  input: 'estimate/fused/learnt/network_weights.f16',
  output: 'network_weights.cc',
)

# Most folders are compiled as one unity.cc. A source that uses Highway stays apart, since Highway
# includes it again for each target. So do those in motion/ and single_frame/, whose time goes into
# Eigen's templates and not into parsing.
core_objects = static_library(
  'devignette-core',
  'api/unity.cc',
  'apply/float_path.cc',
  'apply/gain_table.cc',
  'apply/unity.cc',
  'apply/word_path.cc',
  'calibrate/unity.cc',
  'estimate/fused/fusion/unity.cc',
  'estimate/fused/motion/level_change.cc',
  'estimate/fused/motion/motion_estimator.cc',
  'estimate/fused/motion/pair_fit.cc',
  'estimate/fused/motion/patch.cc',
  'estimate/fused/motion/pyramid.cc',
  'estimate/fused/motion/robust_fit.cc',
  'estimate/fused/motion/track_pairs.cc',
  'estimate/fused/motion/tracker.cc',
  'estimate/fused/single_frame/cell_grid.cc',
  'estimate/fused/single_frame/cell_observations.cc',
  'estimate/fused/single_frame/convolution.cc',
  'estimate/fused/single_frame/shape_fit.cc',
  'estimate/fused/single_frame/single_frame_estimator.cc',
  'estimate/fused/single_frame/weight_net.cc',
  'estimate/fused/unity.cc',
  'estimate/rbc/unity.cc',
  'falloff/unity.cc',
  'file/unity.cc',
  'fit/unity.cc',
  'frame/unity.cc',
  'gpu/shading.cc',
  'import/unity.cc',
  'lensfun/unity.cc',
  'light/unity.cc',
  'offline/unity.cc',
  'options/options.cc',
  'profile/unity.cc',
  'scene/unity.cc',
  'stream/unity.cc',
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
is_libcpp = cpp.get_define('_LIBCPP_VERSION', prefix: '#include <version>') != ''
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
