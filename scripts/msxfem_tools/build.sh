# shellcheck shell=bash
# Configures and builds the project. Sourced by scripts/run and scripts/test.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=${BUILD_DIR:-$root/build}

# The processors that this process may use, within a container's quota.
usable_processors() {
  local count quota period
  count=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  if read -r quota period 2>/dev/null </sys/fs/cgroup/cpu.max && [[ $quota != max ]]; then
    quota=$(((quota + period - 1) / period))
    count=$((quota < count ? quota : count))
  fi
  echo "$count"
}

# One compiler for each processor, as far as there are 1.5 GB for each.
build_jobs() {
  local processors kilobytes limit jobs
  processors=$(usable_processors)
  kilobytes=$(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo)
  if read -r limit 2>/dev/null </sys/fs/cgroup/memory.max && [[ $limit != max ]]; then
    kilobytes=$((limit / 1024 < kilobytes ? limit / 1024 : kilobytes))
  fi
  jobs=$((kilobytes / 1500000))
  echo $((jobs < 1 ? 1 : jobs < processors ? jobs : processors))
}

# Takes options for `cmake --build`. A folder that is configured keeps its generator.
build() {
  local options=(-DCMAKE_BUILD_TYPE=Release -DMSXFEM_NATIVE=ON) extra
  if [[ ! -f $build_dir/CMakeCache.txt && -z ${CMAKE_GENERATOR:-} ]] &&
    command -v ninja >/dev/null; then
    options+=(-G Ninja)
  fi
  read -ra extra <<<"${CMAKE_ARGS:-}"
  cmake -S "$root" -B "$build_dir" "${options[@]}" "${extra[@]}"
  cmake --build "$build_dir" --parallel "${JOBS:-$(build_jobs)}" "$@"
}
