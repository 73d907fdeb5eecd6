# shellcheck shell=bash
# The Debian and Ubuntu packages that the project needs, and a function that installs the missing ones.

core_packages=(g++ cmake ninja-build pkg-config libsystemc-dev libcli11-dev libfmt-dev nlohmann-json3-dev
               libtomlplusplus-dev libpng-dev libzip-dev zlib1g-dev libcgif-dev)
# The viewer, firmware, `exec` and `sketch`. The build leaves out a part whose packages are missing.
optional_packages=(libsdl2-dev libimgui-dev libstb-dev libsimavr-dev libelf-dev
                   libunicorn-dev libdw-dev libseccomp-dev)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev)
# Independent tools that tests compare with or drive. A test whose tool is missing is skipped.
test_tools=(sigrok-cli libxml2-utils imagemagick xvfb xauth xdotool bsdutils git dpkg-dev file gcc-avr avr-libc
            arduino-core-avr gcc-arm-none-eabi python3 python3-luma.oled python3-spidev python3-libgpiod
            i2c-tools verilator iverilog)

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

# Debian has no MicroPython, so its WebAssembly build comes from npm. It lands beside the bridges' own files, and
# is installed with them. Without it, only `oledsim sketch FILE.py` is missing.
install_micropython() {
    local package=@micropython/micropython-webassembly-pyscript@1.27.0
    local sum=303919763c8ebfe5923b9da66226c20dce44ad72b604b225fb39338ea15367af
    local target=build/oledsim-data/micropython/interpreter work status=0
    [ "$(cat $target/sha256 2>/dev/null)" != $sum ] || return 0
    command -v npm >/dev/null || install_packages nodejs npm
    work=$(mktemp -d)
    (cd "$work" && npm pack --silent --fetch-retries=1 $package >/dev/null && echo $sum ./*.tgz | sha256sum --quiet -c) &&
        mkdir -p $target && tar -xzf "$work"/*.tgz -C $target --strip-components=1 package/{micropython.{mjs,wasm},package.json} &&
        echo $sum >$target/sha256 || status=1
    rm -rf "$work"
    [ $status = 0 ] || echo "Could not get $package from npm, so MicroPython scripts will not run" >&2
    [ $status = 0 ] || [ -z "${OLEDSIM_REQUIRE_TOOLS:-}" ]
}

# Configures build/ with the given CMake options. A folder that exists keeps its generator.
configure_build() {
    local generator=()
    if [ ! -f build/CMakeCache.txt ] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
    cmake -S . -B build "${generator[@]}" --log-level=NOTICE "$@"
}
