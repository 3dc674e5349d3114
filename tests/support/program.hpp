#pragma once

#include <sys/types.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "support/folder.hpp"

namespace ringmarch {

struct Finished {
    int status = 0;  ///< 128 plus the signal, if one ended it.
    std::string out;
    std::string err;
};

/// Runs each test in an empty folder of its own, with the built program on PATH.
class ProgramTest : public FolderTest {
  protected:
    void TearDown() override;

    /// Starts a shell line, which takes over the shell's process.
    pid_t start(const std::string& line);
    Finished finish(pid_t process);
    Finished shell(const std::string& line) { return finish(start(line)); }
    Finished ringmarch(const std::string& arguments) { return shell("ringmarch " + arguments); }

    /// The JSON output of a command that must succeed.
    nlohmann::json json_of(const std::string& arguments);
    nlohmann::json points_of(const std::string& arguments) { return json_of(arguments).at("points"); }
    /// Holds the points of a sample store to those that its release printed, where those were right.
    void expect_as_released(const std::string& store, const nlohmann::json& released);
    void expect_refusal(const std::string& arguments, const std::vector<std::string>& phrases, int status = 2);

  private:
    std::map<pid_t, int> running_;
    int started_ = 0;
};

}  // namespace ringmarch
