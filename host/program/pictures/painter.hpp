#pragma once

/// Pictures, which a Python with Matplotlib draws from the module that this program carries.

#include <sys/types.h>

#include "frontend/frontend.hpp"

namespace ringmarch::detail {

// A checksum in a comment of each file of a figure, by which a later plot knows that it may replace the file.

/// Writes `body` with a stamp, in the form that the file's ending calls for. A file there that is not exactly as it
/// was stamped is someone's work, and is moved aside with a warning.
void write_stamped(const fs::path& path, const std::string& body);

/// A picture in the words of that module.
struct Drawing {
    std::vector<std::string> data;  ///< Each is one line of JSON.
    std::string statements;         ///< Python that makes `figure` of `drawing` and `data`.
};

/// A Python string that stays text, without control characters.
std::string as_literal(std::string_view text);

/// `ending` is in lower case, with its dot.
inline bool is_still_picture(std::string_view ending) {
    return ending == ".png" || ending == ".svg" || ending == ".pdf";
}

/// Draws one picture. Python starts at once, so that it loads Matplotlib while the caller works out what to draw.
class Painter : Pinned {
  public:
    /// Throws `InputError` if a file that it would write is among the `inputs`.
    Painter(fs::path picture, const Inputs& inputs);
    ~Painter();

    /// Writes the picture, and beside it a script that draws it again with what that needs. Says what it wrote.
    std::string draw(const Drawing& drawing);

  private:
    [[nodiscard]] fs::path beside(std::string_view ending) const;
    /// Python's exit status, and all that it wrote.
    std::pair<int, std::string> ask(std::string_view request);

    fs::path picture_;
    pid_t python_ = 0;
    int line_ = -1;  ///< Its standard input and output.
};

/// python/ringmarch/_drawing, as a zip file. CMake writes it.
std::string_view drawing_module();

}  // namespace ringmarch::detail
