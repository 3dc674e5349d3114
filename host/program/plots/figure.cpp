#include "plots/figure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plots/process.hpp"
#include "ringmarch/error.hpp"
#include "system/checksum.hpp"
#include "system/files.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* install_advice =
    "gnuplot is not installed; install it with `sudo apt-get install gnuplot-nox`, `sudo dnf install gnuplot` or "
    "`conda install gnuplot`";

/// The colours are Okabe and Ito's, which survive colour blindness; the palette is viridis.
constexpr std::string_view house_style = R"(set encoding utf8
set decimalsign '.'
set border 3 linecolor '#444444'
set tics nomirror out scale 0.6
set grid linecolor '#e4e4e4' linetype 1 linewidth 0.6
set key noautotitle samplen 2.5 reverse Left
set linetype 1 linecolor '#0072B2'
set linetype 2 linecolor '#D55E00'
set linetype 3 linecolor '#009E73'
set linetype 4 linecolor '#CC79A7'
set linetype 5 linecolor '#E69F00'
set linetype 6 linecolor '#56B4E9'
set linetype 7 linecolor '#000000'
set linetype 8 linecolor '#999999'
set linetype cycle 8
set palette defined (0 '#440154', 1 '#414487', 2 '#2A788E', 3 '#22A884', 4 '#7AD151', 5 '#FDE725')
)";

/// "./" keeps gnuplot from taking a name that starts with `<` or `|` for a command.
std::string local_name(const fs::path& path) { return as_text("./" + path.filename().string()); }

std::string stamp_of(std::string_view body) {
    return fmt::format("# Made by ringmarch ({:08x}). Edit it freely, and run gnuplot on the script in this folder.\n",
                       checksum_of(body));
}

/// A file that is not exactly as it was written is someone's work, and is moved aside.
std::string write_keeping_edits(const fs::path& path, const std::string& body) {
    std::error_code unreadable;
    const std::string old = read_bytes(path, unreadable);
    const std::size_t body_begins = old.find('\n') + 1;
    std::string note;
    if (!old.empty() && old.substr(0, body_begins) != stamp_of(old.substr(body_begins))) {
        fs::path kept;
        for (int number = 1; kept.empty() || fs::exists(kept); ++number)
            kept = fmt::format("{}.{}.bak", path.string(), number);
        fs::rename(path, kept);
        note = fmt::format("; your edited {} is now {}", path.filename().string(), kept.filename().string());
    }
    replace_file(path, [&](const Sink& write) { write(stamp_of(body) + body); });
    return note;
}

}  // namespace

std::string as_text(std::string_view text) {
    // Octal escapes in double quotes, since gnuplot looks for backticks before it reads its strings.
    constexpr std::string_view special = "\"'`\\@$#";
    std::string literal = "\"";
    for (const char symbol : text) {
        const auto byte = static_cast<unsigned char>(symbol);
        const bool escaped = byte < ' ' || special.find(symbol) != std::string_view::npos;
        literal += escaped ? fmt::format("\\{:03o}", byte) : std::string(1, symbol);
    }
    return literal + "\"";
}

Figure::Figure(fs::path picture) : picture_(std::move(picture)), kind_(lower_case(picture_.extension().string())) {
    if (kind_ != ".png" && kind_ != ".svg" && kind_ != ".pdf") {
        throw InputError(fmt::format("--out {}: must end in .png, .svg or .pdf", excerpt(picture_.string())));
    }
}

void Figure::set_size(double width, double height) {
    width_ = width;
    height_ = height;
}

void Figure::arrange(int rows, int columns, const std::optional<std::string>& title) {
    set_size(4.3 * columns, 3.4 * rows);
    add_line(fmt::format("set multiplot layout {},{}{}", rows, columns, title ? " title " + as_text(*title) : ""));
    has_grid_ = true;
}

void Figure::add_line(std::string_view command) { commands_.append(command).push_back('\n'); }

std::string Figure::add_data(std::string_view columns, std::string_view rows) {
    data_ += fmt::format("# {}\n{}\n\n", columns, rows);
    return fmt::format("data index {}", blocks_++);
}

fs::path Figure::sibling(const char* extension) const { return fs::path(picture_).replace_extension(extension); }

std::string Figure::script() const {
    std::string terminal;
    if (kind_ == ".png") {
        terminal = fmt::format("pngcairo size {:.0f},{:.0f} font 'sans,10' fontscale 1.8 linewidth 1.8 pointscale 1.8",
                               180 * width_, 180 * height_);
    } else if (kind_ == ".svg") {
        terminal = fmt::format("svg size {:.0f},{:.0f} font 'sans-serif,13' background '#ffffff'", 100 * width_,
                               100 * height_);
    } else {
        terminal =
            fmt::format("pdfcairo size {:.2f},{:.2f} font 'sans,14' linewidth 0.8 pointscale 1", width_, height_);
    }
    return fmt::format("set terminal {} noenhanced\nset output {}\ndata = {}\n{}\n{}{}unset output\n", terminal,
                       local_name(picture_), local_name(sibling(".dat")), house_style, commands_,
                       has_grid_ ? "unset multiplot\n" : "");
}

std::string Figure::draw() const {
    const fs::path folder = picture_.has_parent_path() ? picture_.parent_path() : ".";
    fs::create_directories(folder);
    const fs::path script_path = sibling(".gp");
    const std::string notes = write_keeping_edits(sibling(".dat"), data_) + write_keeping_edits(script_path, script());
    // On standard input, so that no name passes through gnuplot's command line. "-d" skips the user's start-up file.
    const std::optional<int> status = run_program({"gnuplot", "-d", "/dev/stdin"}, folder, script_path);
    if (!status) throw std::runtime_error(fmt::format("{}. The script is in {}", install_advice, script_path.string()));
    if (*status != 0) throw std::runtime_error(fmt::format("gnuplot failed on {}", script_path.string()));
    return fmt::format("wrote {}, from {} and {}{}", picture_.string(), script_path.filename().string(),
                       sibling(".dat").filename().string(), notes);
}

}  // namespace ringmarch::detail
