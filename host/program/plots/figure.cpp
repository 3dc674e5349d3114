#include "plots/figure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "plots/process.hpp"
#include "plots/stamp.hpp"
#include "ringmarch/error.hpp"
#include "terminal/console.hpp"
#include "terminal/messages.hpp"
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

std::string as_literal(std::string_view text) {
    // Octal escapes in double quotes, since gnuplot looks for backticks before it reads its strings.
    constexpr std::string_view special = "\"'`\\@$#";
    std::string literal = "\"";
    bool escaped = false;
    for (const char symbol : text) {
        const auto byte = static_cast<unsigned char>(symbol);
        // An escape would swallow a digit after it.
        escaped = byte < ' ' || special.find(symbol) != std::string_view::npos || (escaped && is_digit(symbol));
        literal += escaped ? fmt::format("\\{:03o}", byte) : std::string(1, symbol);
    }
    return literal + "\"";
}

/// "./" keeps gnuplot from taking a name that starts with `<` or `|` for a command.
std::string local_name(const fs::path& path) { return as_literal("./" + path.filename().string()); }

constexpr std::string_view panel_remark = "panel drawn";

/// gnuplot escapes < and &, but XML also forbids "]]>" in text.
std::string well_formed(std::string svg) {
    for (std::size_t at = 0; (at = svg.find("]]>", at)) != std::string::npos;) svg.replace(at + 2, 1, "&gt;");
    return svg;
}

}  // namespace

std::string as_text(std::string_view text) { return as_literal(without_controls(text)); }

std::string key_under_plot(int label_lines) {
    return fmt::format("set bmargin {}; set key at graph 0.5, 0 top center horizontal height {}", 4.5 + label_lines,
                       4.5 + 2 * label_lines);
}

// Through the standard streams, so that no name passes gnuplot's command line, and a failure leaves an earlier picture
// whole. "-d" skips the user's start-up file.
std::string run_gnuplot(std::string_view script, const fs::path& script_file, const std::function<void()>& on_panel) {
    const auto on_remark = [&](std::string_view line) {
        if (line == panel_remark) {
            on_panel();
        } else if (!trim(line).empty() && !line.ends_with("in animation sequence")) {
            tell("gnuplot: " + std::string(line));
        }
    };
    const std::optional<ProgramOutput> drawn = run_program({"gnuplot", "-d", "/dev/stdin"}, script, on_remark);
    const std::string name = script_file.string();
    if (!drawn) throw std::runtime_error(install_advice + (name.empty() ? "" : ". The script is in " + name));
    if (drawn->status != 0) throw std::runtime_error("gnuplot failed" + (name.empty() ? "" : " on " + name));
    return drawn->bytes;
}

Figure::Figure(fs::path picture, const Inputs& inputs)
    : picture_(std::move(picture)), kind_(lower_case(picture_.extension().string())) {
    if (!can_be(kind_)) {
        throw InputError(fmt::format("--out {}: must end in .png, .svg or .pdf", excerpt(picture_.string())));
    }
    for (const fs::path& file : {picture_, sibling(".gp"), sibling(".dat")})
        inputs.protect_from(file, {"out", excerpt(picture_.string())});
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

void Figure::add_line(std::string_view command) { panels_.back().append(command).push_back('\n'); }

std::string Figure::add_data(std::string_view columns, std::string_view rows) {
    data_ += fmt::format("# {}\n{}\n\n", columns, rows);
    return fmt::format("data index {}", blocks_++);
}

void Figure::warn_once(const std::string& words) {
    if (warnings_.insert(words).second) tell_warning(words);
}

fs::path Figure::sibling(const char* extension) const { return fs::path(picture_).replace_extension(extension); }

std::string Figure::script(std::string_view files, std::string_view after_panel) const {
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
    return fmt::format("set terminal {} noenhanced\n{}\n{}\n{}{}unset output\n", terminal, files, house_style,
                       fmt::join(panels_, after_panel), has_grid_ ? "unset multiplot\n" : "");
}

std::string Figure::draw(const std::function<void(std::size_t)>& on_panel) const {
    if (picture_.has_parent_path()) fs::create_directories(picture_.parent_path());
    const fs::path script_path = sibling(".gp");
    const fs::path data_path = sibling(".dat");
    write_stamped(data_path, data_);
    write_stamped(script_path,
                  script(fmt::format("set output {}\ndata = {}", local_name(picture_), local_name(data_path)), ""));
    const std::string piped = script("set output\ndata = " + as_literal(fs::absolute(data_path).string()),
                                     fmt::format("print '{}'\n", panel_remark));
    std::size_t drawn = 0;
    const std::string bytes = run_gnuplot(piped, script_path, [&] { on_panel(++drawn); });
    write_stamped(picture_, kind_ == ".svg" ? well_formed(bytes) : bytes);
    return fmt::format("wrote {}, from {} and {}", picture_.string(), script_path.filename().string(),
                       data_path.filename().string());
}

}  // namespace ringmarch::detail
