project(
  'devignette',
  ['c', 'cpp'],
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'c_std=c11', 'cpp_std=c++20', 'warning_level=2'],
)

add_project_arguments('-Wshadow', language: ['c', 'cpp'])

is_windows = host_machine.system() == 'windows'
if is_windows
  add_project_arguments('-D_USE_MATH_DEFINES', '-DNOMINMAX', language: ['c', 'cpp'])
  # GCC keeps AVX registers on the stack as if Windows aligned it for them (GCC bug 54412).
  if meson.get_compiler('cpp').get_id() == 'gcc'
    add_project_arguments('-Wa,-muse-unaligned-vector-move', language: 'cpp')
  endif
endif

# C++ sources name every header of the project by its path from here.
top_folder = include_directories('.')

# What `meson devenv` and the tests need to find the fresh build. Each host adds to it.
devenv = environment()
devenv.set('DEVIGNETTE_BUILD_DIR', meson.project_build_root())

# Real footage and photographs, for the tests and benchmarks. scripts/fetch-samples puts them there.
samples = meson.project_build_root() / 'samples'
devenv.set('DEVIGNETTE_SAMPLES', samples)
clip_arg = '-DREAL_CLIP="@0@"'.format(samples / 'cockatoo.mp4')

# How installed programs and plug-ins find the library where the loader does not look by itself.
is_system_prefix = get_option('prefix') == '/usr'
library_rpath = is_system_prefix ? '' : get_option('prefix') / get_option('libdir')

# The programs and plug-ins, which the Python tests run.
hosts = []
# Those that get a man page and shell completion.
documented_programs = []
# Those that they run for the help of some commands.
handed_over_programs = []

subdir('core')
subdir('glsl')
subdir('filter')
subdir('frei0r-plugin')
subdir('gst-plugin')
subdir('obs-plugin')
subdir('app')
subdir('media')
subdir('cli')
subdir('optics')
subdir('player')
subdir('examples')
subdir('packaging')

meson.add_devenv(devenv)

subdir('training')
subdir('tests')
subdir('bench')
