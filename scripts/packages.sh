# shellcheck shell=bash
# The Debian and Ubuntu packages that the project needs, and a function that installs the missing ones.

core_packages=(g++ cmake ninja-build pkg-config libsystemc-dev libcli11-dev libfmt-dev nlohmann-json3-dev
               libtomlplusplus-dev libpng-dev libzip-dev zlib1g-dev libcgif-dev)
# The viewer, `oledsim exec` and firmware. The build leaves out a part whose packages are missing.
optional_packages=(libsdl2-dev libimgui-dev libstb-dev libumockdev-dev umockdev libsimavr-dev libelf-dev
                   libunicorn-dev libdw-dev libseccomp-dev)
test_packages=(libgtest-dev libgmock-dev)
# Independent tools that tests compare with or drive. A test whose tool is missing is skipped.
test_tools=(sigrok-cli libxml2-utils imagemagick xvfb xauth xdotool bsdutils git dpkg-dev file gcc-avr avr-libc
            arduino-core-avr gcc-arm-none-eabi python3 python3-luma.oled i2c-tools verilator)

missing_packages() {
    local package
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
    done
}

# Runs apt-get, and again for as long as another process holds one of its locks, up to a quarter of an hour.
# apt's own DPkg::Lock::Timeout does not cover the lock on the package lists.
apt_get() {
    local command=(env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@")
    [ "$(id -u)" = 0 ] || command=(sudo "${command[@]}")
    local said waiting='' limit=$((SECONDS + 900))
    until said=$("${command[@]}" 2>&1 >/dev/null); do
        if ! grep -q 'Could not get lock' <<<"$said" || [ $SECONDS -ge $limit ]; then
            echo "$said" >&2
            return 1
        fi
        [ -n "$waiting" ] || echo "Waiting for another process to finish with apt"
        waiting=yes
        sleep 2
    done
}

# Where it cannot install, it names what is missing and lets CMake find out whether that matters. With
# OLEDSIM_REQUIRE_TOOLS set, a missing package is a failure.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Install the equivalents of: $*" >&2
        return
    fi
    local missing package known=()
    mapfile -t missing < <(missing_packages "$@")
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}"
    apt_get update || true
    for package in "${missing[@]}"; do
        if apt-cache show "$package" >/dev/null 2>&1; then known+=("$package"); fi
    done
    [ ${#known[@]} = 0 ] || apt_get install -y --no-install-recommends "${known[@]}" || true
    mapfile -t missing < <(missing_packages "${missing[@]}")
    [ ${#missing[@]} -gt 0 ] || return 0
    not_installed="Could not install these; as root, run: apt-get install ${missing[*]}"
    echo "$not_installed" >&2
    [ -z "${OLEDSIM_REQUIRE_TOOLS:-}" ]
}

# Configures build/ with the given CMake options. A folder that exists keeps its generator.
configure_build() {
    local generator=()
    if [ ! -f build/CMakeCache.txt ] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
    cmake -S . -B build "${generator[@]}" --log-level=NOTICE "$@"
}
