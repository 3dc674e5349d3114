#pragma once

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {

class Plotting : public ProgramTest {
  protected:
    void SetUp() override {
        ProgramTest::SetUp();
        if (shell("gnuplot --version").status != 0) GTEST_SKIP() << "gnuplot is not installed";
    }

    /// Draws, without a complaint from gnuplot, and returns the script.
    std::string script_of(const std::string& arguments, const std::string& picture = "out.png") {
        const Finished run = ringmarch(arguments + " --out " + picture);
        EXPECT_EQ(run.status, 0) << run.err;
        EXPECT_THAT(run.err, testing::Not(testing::HasSubstr("line ")));
        EXPECT_GT(std::filesystem::file_size(picture), 2000U);
        return read_file(std::filesystem::path(picture).replace_extension(".gp"));
    }
};

}  // namespace ringmarch
