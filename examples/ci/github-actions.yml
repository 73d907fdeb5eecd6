# Copy to .github/workflows/. It assumes that your CMakeLists.txt fetches oledsim and calls oledsim_add_test(),
# as examples/CMakeLists.txt does.
name: display
on: [push, pull_request]
jobs:
  oledsim:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: >
          sudo apt-get update && sudo apt-get install -y libsystemc-dev libcli11-dev libfmt-dev nlohmann-json3-dev
          libtomlplusplus-dev libpng-dev libzip-dev zlib1g-dev libcgif-dev
      - run: cmake -B build -DCMAKE_BUILD_TYPE=Release && cmake --build build --parallel 4
      - run: ctest --test-dir build --parallel 4 --output-on-failure
      - uses: actions/upload-artifact@v4 # JUnit reports, pictures and difference images
        if: always()
        with:
          name: oledsim-results
          path: build/oledsim-results
