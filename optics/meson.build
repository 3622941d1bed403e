# A program of its own, so that neither the library nor `devignette apply` loads OpenCV.
optics_feature = get_option('optics').require(
  is_variable('devignette_cli'),
  error_message: 'optics needs the devignette command',
)

# Debian keeps opencv4.pc in a package that brings every module, so it may be absent.
opencv_pc = dependency('opencv4', required: false, include_type: 'system')
opencv_headers = (
  opencv_pc.found() ? opencv_pc.partial_dependency(compile_args: true, includes: true)
  : declare_dependency(compile_args: ['-isystem', '/usr/include/opencv4'])
)
optics_deps = [opencv_headers]
foreach module : ['core', 'imgproc']
  optics_deps += meson.get_compiler('cpp').find_library(
    'opencv_' + module,
    has_headers: 'opencv2/@0@.hpp'.format(module),
    header_dependencies: opencv_headers,
    required: optics_feature,
  )
  if not optics_deps[-1].found()
    subdir_done()
  endif
endforeach

# Apart, for the flags that let its loops be vectorised.
deconvolution = static_library(
  'deconvolution',
  'deblur/deconvolve.cc',
  cpp_args: ['-fno-math-errno', '-fno-trapping-math', '-fopenmp-simd'],
  dependencies: [devignette_internal_dep, media_dep, optics_deps],
)

command_line = static_library(
  'command-line',
  'main.cc',
  dependencies: [devignette_internal_dep, media_dep],
  override_options: command_line_options,
)

handed_over_programs += executable(
  'devignette-optics',
  'unity.cc',
  'bokeh/unity.cc',
  dependencies: [devignette_internal_dep, media_dep, optics_deps],
  install: true,
  install_dir: get_option('libexecdir') / 'devignette',
  link_whole: command_line,
  link_with: deconvolution,
)
