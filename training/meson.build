training_probe = shared_module('probe', 'probe.cc', 'replay.cc',
                               dependencies: devignette_internal_dep, build_by_default: false)
