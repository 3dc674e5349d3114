#include "plots/figure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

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

/// The colours are Okabe and Ito's, which survive colour blindness.
constexpr std::string_view house_style = R"(set encoding utf8
set decimalsign '.'
set border 3 linecolor '#444444'
set tics nomirror out scale 0.6
set grid linecolor '#e4e4e4' linetype 1 linewidth 0.6
set key noautotitle samplen 3.5 reverse Left
set linetype 1 linecolor '#0072B2'
set linetype 2 linecolor '#D55E00'
set linetype 3 linecolor '#009E73'
set linetype 4 linecolor '#CC79A7'
set linetype 5 linecolor '#E69F00'
set linetype 6 linecolor '#56B4E9'
set linetype 7 linecolor '#000000'
set linetype 8 linecolor '#999999'
set linetype cycle 8
set errorbars small
set pointintervalbox 0.01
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

constexpr double points_an_inch = 72;
constexpr std::string_view panel_remark = "panel drawn";

/// gnuplot escapes < and &, but XML also forbids "]]>" in text.
std::string well_formed(std::string svg) {
    for (std::size_t at = 0; (at = svg.find("]]>", at)) != std::string::npos;) svg.replace(at + 2, 1, "&gt;");
    return svg;
}

}  // namespace

std::string as_text(std::string_view text) { return as_literal(without_controls(text)); }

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

void Figure::arrange(int panels, const std::optional<std::string>& title, const std::optional<FigureSize>& size,
                     int columns) {
    constexpr double narrowest_panel = 2.3;
    columns_ = columns > 0 ? columns : static_cast<int>(std::ceil(std::sqrt(panels)));
    if (size) columns_ = std::clamp(static_cast<int>(size->width / narrowest_panel), 1, columns_);
    rows_ = (panels + columns_ - 1) / columns_;
    size_for_print_ = size;
    if (size) {
        const double row_height = columns_ > 1 ? 2.7 : size->height;
        set_size(size->width, size->may_grow ? rows_ * row_height : size->height);
    } else if (panels > 1) {
        set_size(4.3 * columns_, 3.4 * rows_);
    }
    if (panels == 1) return;
    add_line(fmt::format("set multiplot layout {},{}{}", rows_, columns_, title ? " title " + as_text(*title) : ""));
    title_lines_ = title ? 1 + static_cast<int>(std::ranges::count(*title, '\n')) : 0;
}

void Figure::heighten_panels(double by) {
    if (!size_for_print_ || size_for_print_->may_grow) height_ += rows_ * by * font_points() / points_an_inch;
}

double Figure::font_points() const { return detail::font_points(width_ / columns_); }

Panel Figure::next_panel() const {
    const auto [row, column] = std::div(static_cast<int>(panels_.size()) - 1, columns_);
    const double whole_width = width_ * points_an_inch / font_points();
    const double whole_height = height_ * points_an_inch / font_points();
    const double width = whole_width / columns_;
    const double height = (whole_height - (title_lines_ > 0 ? 1 + 1.25 * title_lines_ : 0)) / rows_;
    return {column * width, (rows_ - 1 - row) * height, width, height, whole_width, whole_height};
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
    // Each scale makes the font's size a true one, in points.
    constexpr double pixels_an_inch = 96;
    const double ink = font_points() / 9.5;
    std::string terminal;
    if (kind_ == ".png") {
        constexpr double most_pixels = 6000;
        const double dots = size_for_print_ ? std::min(600.0, most_pixels / std::max(width_, height_)) : 180;
        terminal = fmt::format(
            "pngcairo size {:.0f},{:.0f} font 'sans,{}' fontscale {:.4g} linewidth {:.3g} pointscale {:.3g}",
            dots * width_, dots * height_, font_points(), dots / pixels_an_inch, ink * dots / 100, ink * dots / 75);
    } else if (kind_ == ".svg") {
        terminal = fmt::format(
            "svg size {:.0f},{:.0f} font 'sans-serif,{}' fontscale {:.4g} linewidth {:.3g} background '#ffffff'",
            pixels_an_inch * width_, pixels_an_inch * height_, font_points(), pixels_an_inch / points_an_inch, ink);
    } else {
        terminal =
            fmt::format("pdfcairo size {:.3f},{:.3f} font 'sans,{}' fontscale {} linewidth {:.3g} pointscale {:.3g}",
                        width_, height_, font_points(), points_an_inch / pixels_an_inch, 1.4 * ink, 1.25 * ink);
    }
    return fmt::format("set terminal {} noenhanced\n{}\n{}\n{}{}unset output\n", terminal, files, house_style,
                       fmt::join(panels_, after_panel), rows_ * columns_ > 1 ? "unset multiplot\n" : "");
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
