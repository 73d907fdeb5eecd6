// The host has one address space, so what is in flash is read as anything else.
#pragma once

#include <stdint.h>

#define PROGMEM
#define PGM_P const char*
#define PGM_VOID_P const void*
#define PSTR(text) (text)

#define pgm_read_byte(address) (*(const uint8_t*)(address))
#define pgm_read_float(address) (*(const float*)(address))
#define pgm_read_ptr(address) (*(void* const*)(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_byte_far pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword

#ifdef __cplusplus
extern "C++" {
namespace oledsim::guest {
template <class Word>
Word read_flash(const void* address) {
    return *static_cast<const Word*>(address);
}
/// Code for small processors reads a table of pointers by the word.
template <class Word, class Target>
uintptr_t read_flash(Target* const* address) {
    return reinterpret_cast<uintptr_t>(*address);
}
template <class Word>
Word read_flash(uintptr_t address) {
    return *reinterpret_cast<const Word*>(address); // NOLINT(performance-no-int-to-ptr)
}
} // namespace oledsim::guest
}
#define pgm_read_word(address) (::oledsim::guest::read_flash<uint16_t>(address))
#define pgm_read_dword(address) (::oledsim::guest::read_flash<uint32_t>(address))
#else
#define pgm_read_word(address) (*(const uint16_t*)(address))
#define pgm_read_dword(address) (*(const uint32_t*)(address))
#endif

#define memcmp_P memcmp
#define memcpy_P memcpy
#define snprintf_P snprintf
#define sprintf_P sprintf
#define strcasecmp_P strcasecmp
#define strcat_P strcat
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define strncmp_P strncmp
#define strncpy_P strncpy
#define strstr_P strstr
#define vsnprintf_P vsnprintf
