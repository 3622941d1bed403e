benchmark_dep = dependency('benchmark', required: get_option('bench'))
if not benchmark_dep.found()
  subdir_done()
endif

footage_dep = declare_dependency(compile_args: clip_arg, dependencies: devignette_internal_dep)
executable('apply-speed', 'apply_speed.cc', dependencies: [benchmark_dep, footage_dep])
executable('live-latency', 'live_latency.cc', dependencies: footage_dep)
shared_module('avx2-only', 'avx2_only.cc', dependencies: dependency('libhwy'))
