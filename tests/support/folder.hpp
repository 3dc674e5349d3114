#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>

namespace ringmarch {

/// Runs each test in an empty folder of its own.
class FolderTest : public testing::Test {
  protected:
    void SetUp() override;
    void TearDown() override;

    /// The trials in a store's last save; 0 if there is none yet.
    static std::uint64_t stored_trials(const std::string& folder);
    static void wait_until(const std::function<bool()>& condition);
    static void write_file(const std::filesystem::path& path, const std::string& bytes);
    /// Every file of a folder, with its bytes.
    static std::map<std::string, std::string> contents_of(const std::filesystem::path& folder);

  private:
    std::filesystem::path folder_;
};

}  // namespace ringmarch
