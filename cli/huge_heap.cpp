// Asks for the start of the heap in huge pages. SystemC clears 3 MB as it is loaded, and on a virtual machine
// the page faults of that and of the first buffers can be a quarter of a short run.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string_view>

#if defined(__GLIBC__) && !defined(OLEDSIM_SANITIZED)
namespace {

void ask_for_huge_heap(int /*argc*/, char** /*argv*/, char** environment) {
    // A preloaded allocator or profiler is not ready to be called yet.
    for (; *environment != nullptr; ++environment)
        if (std::string_view{*environment}.rfind("LD_PRELOAD=", 0) == 0)
            return;
    constexpr int huge_page = 2 << 20;
    constexpr int wanted = 3 * huge_page;
    // The first block makes the heap this large. It takes a small page before the advice can be given, so the
    // heap begins just below a boundary.
    const auto small_page = static_cast<std::uintptr_t>(getpagesize());
    const std::uintptr_t gap = (0 - reinterpret_cast<std::uintptr_t>(sbrk(0)) - small_page) % huge_page;
    char* const start = static_cast<char*>(sbrk(static_cast<std::intptr_t>(gap))) + gap;
    mallopt(M_TOP_PAD, wanted + huge_page);
    mallopt(M_MMAP_THRESHOLD, wanted); // glibc no longer raises it by itself
    mallopt(M_ARENA_MAX, 1);           // so that the reading thread has them too
    void* volatile first = std::malloc(1);
    madvise(start + small_page, wanted, MADV_HUGEPAGE);
    std::free(first);
}

/// Only what is listed there runs before the constructors of the libraries.
[[gnu::used, gnu::section(".preinit_array")]] const auto at_start = &ask_for_huge_heap;

} // namespace
#endif
