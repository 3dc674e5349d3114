#pragma once

/// Pictures, which a Python with Matplotlib draws from the module that this program carries.

#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/types.h>
#include <sys/wait.h>

#include "ringmarch/version.hpp"
#include "terminal/terminal.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

// A checksum in a comment of each file of a figure, by which a later plot knows that it may replace the file.

/// Every stamp of a kind is equally long.
struct Stamp {
    std::string text;
    std::size_t distance;  ///< In bytes, from the end of the file or else from its start.
    bool is_at_start = false;
};

inline std::string big_endian(std::size_t value) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
    return bytes;
}

/// The place depends only on one end of `body`, so a stamped file gives the same.
inline Stamp stamp_for(std::string_view body, std::string_view ending) {
    const std::string words = fmt::format("Made by ringmarch ({:08x}).", checksum_of(body));
    if (ending == ".png") {
        constexpr std::size_t last_chunk = 12;
        const std::string chunk = std::string("tEXtComment") + '\0' + words;
        return {big_endian(chunk.size() - 4) + chunk + big_endian(checksum_of(chunk)),
                std::min(last_chunk, body.size())};
    }
    // After all that a PDF refers to by its offset.
    if (ending == ".pdf") return {"% " + words + "\n", body.size() - std::min(body.rfind("startxref"), body.size())};
    // A comment block, before the byte that ends a GIF.
    if (ending == ".gif")
        return {std::string("\x21\xFE") + static_cast<char>(words.size()) + words + '\0',
                std::min<std::size_t>(1, body.size())};
    if (ending == ".svg" || ending == ".html") return {"<!-- " + words + " -->\n", 0};
    if (ending == ".json") return {R"("comment":")" + words + R"(",)", std::min<std::size_t>(1, body.size()), true};
    // A zip file may begin with anything.
    return {"# " + words + "\n", 0, true};
}

inline std::string stamped(std::string body, std::string_view ending) {
    const Stamp stamp = stamp_for(body, ending);
    return std::move(body.insert(stamp.is_at_start ? stamp.distance : body.size() - stamp.distance, stamp.text));
}

inline bool is_as_stamped(const fs::path& path, std::string_view ending) {
    std::error_code unreadable;
    const std::string bytes = read_bytes(path, unreadable);
    if (bytes.empty()) return !unreadable;
    const Stamp stamp = stamp_for(bytes, ending);
    const std::size_t end = std::max(bytes.size() - stamp.distance, stamp.text.size());
    const std::size_t begin = stamp.is_at_start ? stamp.distance : end - stamp.text.size();
    return stamped(std::string(bytes).erase(begin, stamp.text.size()), ending) == bytes;
}

/// Writes `body` with a stamp, in the form that the file's ending calls for. A file there that is not exactly as it
/// was stamped is someone's work, and is moved aside with a warning.
inline void write_stamped(const fs::path& path, const std::string& body) {
    const std::string ending = lower_case(path.extension().string());
    if (is_stream(path)) {
        OutputFile stream(open_stream(path), path);
        stream.write(body);
        stream.flush();
        return;
    }
    const fs::path file = replaceable_file(path);
    if (fs::exists(file) && !is_as_stamped(file, ending)) tell_warning(keep_aside(file));
    replace_file(file, [&](const Sink& write) { write(stamped(body, ending)); });
}

/// python/ringmarch/_drawing, as a zip file. CMake writes it.
std::string_view drawing_module();

inline constexpr int bad_request = 2;
inline constexpr int no_matplotlib = 3;

/// Tries each Python of its arguments, until one gets past the start. One that fails has read none of the request.
inline constexpr const char* python_search = R"(
for python do
    "$python" -c '' 2>/dev/null || continue
    "$python" -c "$0"
    status=$?
    [ $status = 3 ] || exit $status
done
exit 3)";

/// The module takes the place of the current folder, whose files are the user's.
inline constexpr const char* python_start = R"(
import gc, os, signal, sys
gc.disable()  # It lives for one picture, and collecting would slow its imports and its reading.
signal.signal(signal.SIGINT, signal.SIG_DFL)
sys.path[:] = ["/dev/fd/3"] + [folder for folder in sys.path if folder]
os.environ.update(MPLBACKEND="agg", OPENBLAS_NUM_THREADS="1")
try:
    import matplotlib
    is_fit = sys.version_info >= (3, 10) and matplotlib.__version_info__ >= (3, 6)
except Exception:
    is_fit = False
if not is_fit:
    sys.exit(3)
__import__("_drawing.command").command.main()
)";

inline constexpr std::string_view script_frame = R"(# Edit it freely, and run it with a Python that has Matplotlib.
import json
import sys
from pathlib import Path

script = Path(__file__)
sys.path.insert(0, str(script.with_name("{}")))
import _drawing as drawing

data = json.loads(script.with_suffix(".json").read_bytes())["data"]
{}
drawing.save(figure, script.with_suffix(""))
)";

inline std::string module_name() { return fmt::format("ringmarch-{}-drawing.zip", version()); }

/// Those of this program's own environment come first: of a wheel or conda, and of a checkout.
inline std::vector<std::string> pythons() {
    if (const std::string_view chosen = environment_text("RINGMARCH_PYTHON"); !chosen.empty())
        return {std::string(chosen)};
    std::error_code unknown;
    const fs::path folder = fs::read_symlink("/proc/self/exe", unknown).parent_path();
    return {folder / "python3", folder / "venv/bin/python", "python3", "/usr/bin/python3"};
}

/// A picture in the words of that module.
struct Drawing {
    std::vector<std::string> data;  ///< Each is one line of JSON.
    std::string statements;         ///< Python that makes `figure` of `drawing` and `data`.
};

/// A Python string that stays text, without control characters.
inline std::string as_literal(std::string_view text) { return Json(without_controls(text)).dump(); }

/// `ending` is in lower case, with its dot.
inline bool is_still_picture(std::string_view ending) {
    return ending == ".png" || ending == ".svg" || ending == ".pdf";
}

/// Draws one picture. Python starts at once, so that it loads Matplotlib while the caller works out what to draw.
class Painter : Pinned {
  public:
    /// Throws `InputError` if a file that it would write is among the `inputs`.
    Painter(fs::path picture, const Inputs& inputs) : picture_(std::move(picture)) {
        for (const fs::path& file : {picture_, beside(".py"), beside(".json")})
            inputs.protect_from(file, {"out", excerpt(picture_.string())});

        const int module = memfd_create("drawing", MFD_CLOEXEC);
        OutputFile module_file(module, module_name());
        module_file.write(drawing_module());
        module_file.flush();
        std::array<int, 2> ends{};
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail_writing("the line to Python");
        line_ = ends[0];

        std::vector<std::string> words{"sh", "-c", python_search, python_start};
        std::ranges::move(pythons(), std::back_inserter(words));
        std::vector<char*> arguments(words.size() + 1);
        std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
        posix_spawn_file_actions_t files;
        posix_spawn_file_actions_init(&files);
        for (const auto& [own, given] : {std::pair{ends[1], 0}, {ends[1], 1}, {module, 3}})
            posix_spawn_file_actions_adddup2(&files, own, given);
        const int error = posix_spawn(&python_, "/bin/sh", &files, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&files);
        close(ends[1]);
        if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start Python");
    }

    // Python ends when the line closes.
    ~Painter() { close(line_); }

    /// Writes the picture, and beside it a script that draws it again with what that needs. Says what it wrote.
    std::string draw(const Drawing& drawing) {
        const std::string data = fmt::format(R"({{"data":[{}]}})", fmt::join(drawing.data, ","));
        const std::string ending = lower_case(picture_.extension().string());
        const auto [status, answer] = ask(fmt::format("{}\n{}\n{}", ending.substr(1), data, drawing.statements));
        if (status == bad_request) throw InputError(answer);

        if (picture_.has_parent_path()) fs::create_directories(picture_.parent_path());
        write_stamped(beside(".json"), data);
        write_stamped(beside(".py"), fmt::format(script_frame, module_name(), drawing.statements));
        write_stamped(picture_.parent_path() / module_name(), std::string(drawing_module()));
        if (status == no_matplotlib) {
            throw std::runtime_error(
                fmt::format("drawing needs Python 3.10 or later with Matplotlib 3.6 or later. Install it with `pip "
                            "install matplotlib` "
                            "or `sudo apt-get install python3-matplotlib`, or name such a Python in RINGMARCH_PYTHON. "
                            "The script is in "
                            "{}",
                            beside(".py").string()));
        }
        if (status != 0) throw std::runtime_error("Python failed on " + beside(".py").string());
        write_stamped(picture_, answer);
        return fmt::format("wrote {}, from {} and {}", picture_.string(), beside(".py").filename().string(),
                           beside(".json").filename().string());
    }

  private:
    [[nodiscard]] fs::path beside(std::string_view ending) const { return fs::path(picture_).concat(ending); }

    /// Python's exit status, and all that it wrote.
    std::pair<int, std::string> ask(std::string_view request) {
        // It fails only if Python has ended, and then the status says why.
        for (ssize_t sent = 0; sent >= 0 && !request.empty(); request.remove_prefix(std::max<ssize_t>(sent, 0)))
            sent = TEMP_FAILURE_RETRY(send(line_, request.data(), request.size(), MSG_NOSIGNAL));
        shutdown(line_, SHUT_WR);
        std::string answer;
        std::vector<char> piece(1 << 16);
        for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(line_, piece.data(), piece.size()))) > 0;)
            answer.append(piece.data(), count);
        int status = 0;
        TEMP_FAILURE_RETRY(waitpid(python_, &status, 0));
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 1, std::move(answer)};
    }

    fs::path picture_;
    pid_t python_ = 0;
    int line_ = -1;  ///< Its standard input and output.
};

}  // namespace ringmarch::detail
