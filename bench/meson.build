benchmark_dep = dependency('benchmark', required: get_option('bench'))
if not benchmark_dep.found()
  subdir_done()
endif

executable('apply-speed', 'apply_speed.cc', dependencies: [benchmark_dep, devignette_internal_dep])
executable('live-latency', 'live_latency.cc', dependencies: devignette_internal_dep)
shared_module('avx2-only', 'avx2_only.cc', dependencies: dependency('libhwy'))
