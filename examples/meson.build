executable('correct', 'correct.c', dependencies: devignette_dep)
install_data('correct.c', install_dir: get_option('datadir') / 'doc/devignette/examples')
