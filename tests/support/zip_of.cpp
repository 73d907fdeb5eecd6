#include "tests/support/zip_of.h"

#include "tests/fuzz/targets.h"
#include "tests/support/places.h"

#include <zip.h>

namespace oledsim::test {

std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members) {
    keep_as_seed(members);
    const scratch folder;
    zip_t* archive = zip_open(folder.path("a.zip").c_str(), ZIP_CREATE, nullptr);
    for (const auto& [name, content] : members) {
        zip_source_t* source = zip_source_buffer(archive, content.data(), content.size(), 0);
        if (zip_file_add(archive, name.c_str(), source, 0) < 0)
            zip_source_free(source);
    }
    zip_close(archive);
    return folder.read("a.zip");
}

} // namespace oledsim::test
