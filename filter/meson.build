# libavfilter loads no plug-ins. So this builds one that holds the filter, from Debian's source
# package of the installed FFmpeg, and the stock ffmpeg loads it in place of the system's.

ffmpeg_feature = get_option('ffmpeg').disable_auto_if(not get_option('download')).require(
  get_option('default_library') != 'static',
  error_message: 'the FFmpeg filter needs the shared libdevignette',
)
system_avfilter = dependency('libavfilter', version: '>= 8.44', required: ffmpeg_feature)
have_ffmpeg = system_avfilter.found()

programs = ['apt-get', 'dpkg-source', 'make']
if host_machine.cpu_family().startswith('x86')
  programs += 'nasm'
endif
foreach program : programs
  have_ffmpeg = have_ffmpeg and find_program(program, required: ffmpeg_feature).found()
endforeach
vulkan_feature = get_option('vulkan').require(
  have_ffmpeg,
  error_message: 'devignette_vulkan is part of the FFmpeg filter; enable ffmpeg',
)
# Only its headers: the functions come from FFmpeg's device.
vulkan_dep = dependency('vulkan', method: 'pkg-config', required: vulkan_feature)
glslang = find_program('glslangValidator', required: vulkan_feature)
have_vulkan = vulkan_dep.found() and glslang.found()
if not have_ffmpeg
  subdir_done()
endif

filter_sources = files('devignette_filter.c', 'vf_devignette.c')
filter_inputs = files('add-to-ffmpeg', 'devignette_avframe.h', 'devignette_filter.h')
if have_vulkan
  filter_sources += files('vf_devignette_vulkan.c')
  foreach part : ['buffer', 'device', 'frame', 'job', 'passes']
    filter_sources += files(f'devignette_vk_@part@.c')
    filter_inputs += files(f'devignette_vk_@part@.h')
  endforeach
  filter_inputs += files(
    '../glsl/curve.glsl',
    '../glsl/kernel.glsl',
    '../glsl/passes.glsl',
    '../glsl/scaling.glsl',
    'compile-shaders',
    'devignette_vk_shaders.h',
    'shaders/prelude.glsl',
    'shaders/reduce.comp',
    'shaders/shade.comp',
  )
endif
glslang_path = have_vulkan ? glslang.full_path() : ''

ffmpeg_tree = meson.current_build_dir() / 'ffmpeg'

ffmpeg_env = environment({
  'CCACHE_BASEDIR': meson.project_build_root(),
  'DEVIGNETTE_GLSLANG': glslang_path,
})
# Paths that stay out of FFmpeg's flags, so that ccache can share its objects between build folders.
ffmpeg_env.prepend('CPATH', meson.project_source_root() / 'core' / 'include')
ffmpeg_env.prepend('LIBRARY_PATH', meson.project_build_root() / 'core')

ffmpeg_configured = custom_target(
  'ffmpeg-source',
  output: 'ffmpeg.configured',
  command: [
    find_program('configure-ffmpeg'),
    ffmpeg_tree,
    '@OUTPUT@',
    meson.get_compiler('c').cmd_array(),
  ],
  env: ffmpeg_env,
)

# Installed where only devignette-ffmpeg looks.
private_dir = get_option('prefix') / get_option('libdir') / 'devignette'
avfilter_version = system_avfilter.version().split('.')

avfilter_lib = custom_target(
  'libavfilter',
  output: 'libavfilter.so.' + avfilter_version[0],
  command: [find_program('build-libavfilter'), ffmpeg_tree, '@OUTPUT@'],
  env: ffmpeg_env,
  depends: [ffmpeg_configured, devignette_lib],
  depend_files: filter_sources + filter_inputs,
  install: true,
  install_dir: private_dir,
)
hosts += avfilter_lib

# That libavfilter has no run path, and the prefix may be one that the loader does not search.
core_soname = 'libdevignette.so.' + meson.project_version().split('.')[0]
install_symlink(core_soname, pointing_to: '..' / core_soname, install_dir: private_dir)

configure_file(
  input: 'devignette-ffmpeg.in',
  output: 'devignette-ffmpeg',
  configuration: {
    'FFMPEG': system_avfilter.get_variable('prefix') / 'bin/ffmpeg',
    'FOLDER_FROM_BINDIR': run_command(
      ['realpath', '--canonicalize-missing', '--no-symlinks', private_dir],
      ['--relative-to', get_option('prefix') / get_option('bindir')],
      check: true,
    ).stdout().strip(),
    'SERIES': avfilter_version[0] + '.' + avfilter_version[1],
  },
  install_dir: get_option('bindir'),
  install_mode: 'rwxr-xr-x',
)
install_man('devignette-ffmpeg.1')

# FFmpeg's makefile compiles the filter that runs. This puts it before this project's warnings too,
# and into the compilation database for clang-tidy and editors.
static_library(
  'vf_devignette',
  [filter_sources, ffmpeg_configured],
  c_args: [
    '-DHAVE_AV_CONFIG_H',
    '-D_XOPEN_SOURCE=600',
    '-isystem' + ffmpeg_tree,
    '-idirafter' + ffmpeg_tree / 'libavfilter',
    '-Wno-missing-field-initializers',  # FFmpeg ends its tables with { NULL }.
  ],
  dependencies: [
    devignette_dep.partial_dependency(includes: true),
    vulkan_dep.partial_dependency(compile_args: true),
  ],
)

devenv.prepend('PATH', meson.current_build_dir())
devenv.prepend('LD_LIBRARY_PATH', meson.current_build_dir(), meson.project_build_root() / 'core')
# For the tests of add-to-ffmpeg.
devenv.set('DEVIGNETTE_FFMPEG_TREE', ffmpeg_tree)
devenv.set('DEVIGNETTE_GLSLANG', glslang_path)
