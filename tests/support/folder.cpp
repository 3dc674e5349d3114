#include "support/folder.hpp"

#include <fstream>
#include <thread>

#include "store/store.hpp"
#include "support/data.hpp"
#include "support/experiments.hpp"

namespace ringmarch {

namespace fs = std::filesystem;

void FolderTest::SetUp() {
    std::string pattern = fs::temp_directory_path() / "ringmarch-test-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder_ = pattern;
    fs::current_path(folder_);
}

void FolderTest::TearDown() {
    fs::current_path(folder_.parent_path());
    fs::remove_all(folder_);
}

std::uint64_t FolderTest::stored_trials(const std::string& folder) {
    if (!fs::exists(detail::manifest_path(folder))) return 0;
    return trials_in(load(folder));
}

void FolderTest::wait_until(const std::function<bool()>& condition) {
    for (int tries = 0; !condition(); ++tries) {
        if (tries == 12'000) throw std::runtime_error("waited two minutes in vain");
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

void FolderTest::write_file(const fs::path& path, const std::string& bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
}

std::map<std::string, std::string> FolderTest::contents_of(const fs::path& folder) {
    std::map<std::string, std::string> contents;
    for (const fs::path& path : fs::directory_iterator(folder)) contents[path.filename()] = read_file(path);
    return contents;
}

}  // namespace ringmarch
