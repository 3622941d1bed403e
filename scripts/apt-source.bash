# shellcheck shell=bash
# To be sourced. It lets apt download source packages from the mirrors that it already uses, without
# privileges, and without touching apt's own lists and configuration.

# usage: [APT_TYPE=deb] prepare_apt_source [SUITE...]
# The default is the machine's own suites. APT_TYPE=deb gives the binary packages of each SUITE.
# Sets `state`, a folder that lasts as long as the script, and `apt_options` for apt-get.
prepare_apt_source() {
  local keyring=/usr/share/keyrings/debian-archive-keyring.gpg
  local system_list='' system_parts='' file mirror suite
  state=$(mktemp --directory)
  trap 'rm -rf "$state"' EXIT
  mkdir -p "$state"/{sources,lists/partial,cache}

  if (($#)); then
    mirror=$(debian_mirror)
    for suite in "$@"; do
      echo "${APT_TYPE:-deb-src} [signed-by=$keyring] $mirror $suite main"
    done >"$state/sources/suites.list"
  else
    eval "$(apt-config shell system_list Dir::Etc::SourceList/f system_parts Dir::Etc::SourceParts/d)"
    for file in "$system_list" "$system_parts"*.{list,sources}; do
      [[ -r $file ]] || continue
      sed -E '/^\s*deb-src\s/d; s/^\s*deb\s/deb-src /; s/^Types:.*/Types: deb-src/' "$file" \
        >"$state/sources/${file##*/}"
    done
  fi

  cat >"$state/apt.conf" <<END
Dir::Etc::SourceList "/dev/null";
Dir::Etc::SourceParts "$state/sources";
Dir::State::Lists "$state/lists";
Dir::State::status "/dev/null";
Dir::Cache "$state/cache";
APT::Sandbox::User "$(id --user --name)";
Acquire::Retries "3";
#clear APT::Update;
END
  apt_options=(--config-file "$state/apt.conf" -qq)

  # A repository that is out of order matters only if it is the one with the package.
  apt-get "${apt_options[@]}" update || true
}

debian_mirror() {
  # shellcheck disable=SC2016 # This is apt's variable.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p | grep . || {
    echo "$0: apt knows no mirror of Debian; run apt-get update" >&2
    return 1
  }
}
