#include "config/toml_screen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <utility>

#include "ringmarch/error.hpp"
#include "text/exact_number.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"
#include "text/typography.hpp"

namespace ringmarch::detail {
namespace {

/// One of our numbers that TOML would refuse, or would read without asking what was meant.
bool needs_quotes(std::string_view value) {
    if (ungrouped(value, ",. ")) return true;
    if (!value.starts_with('.') && value.find_first_of("%/kKMG^ ") == std::string_view::npos) return false;
    try {
        ExactNumber::parse(value);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

class TomlScreen {
  public:
    void add_line(std::string_view line) {
        // Bytes of a legacy code page are harmless in a comment.
        if (!is_utf8(line)) line = line.substr(0, line.find('#'));
        if (!is_utf8(line)) throw InputError("is not UTF-8; save the file as UTF-8");
        for (starts_line_ = true; !line.empty(); starts_line_ = false) {
            if (quote_marks_ > 0) {
                add_quoted(line);
            } else if (line.front() == '"' || line.front() == '\'') {
                open_quotes(line);
            } else {
                add_bare(line);
            }
        }
        if (quote_marks_ == 1) quote_marks_ = 0;
        extra_dots_ = 0;
        kept_ += '\n';
    }

    [[nodiscard]] const std::string& text() const { return kept_; }

  private:
    void add_bare(std::string_view& line) {
        const std::size_t end = std::min(line.find_first_of("\"'#"), line.size());
        const std::string bare = as_typed(line.substr(0, end));
        line = line.substr(end).starts_with('#') ? "" : line.substr(end);
        if (std::ranges::any_of(bare, [](unsigned char byte) { return byte > 0x7f; }) ||
            bare.find_first_of("\"'#") != std::string::npos) {
            throw InputError(R"(outside straight quotes ("), only ASCII is allowed)");
        }
        if (starts_line_ && open_lists_ == 0 && trim(bare).starts_with('['))
            throw InputError("a config has no sections; put its keys at the top");
        if (bare.find_first_of("{}") != std::string::npos)
            throw InputError("a config has no braces; a list goes in [ and ]");
        for (std::string_view rest = bare; !rest.empty();) {
            const std::string_view word = rest.substr(0, rest.find_first_of(open_lists_ > 0 ? ",[]" : "=[]"));
            add_word(word);
            if (word.size() == rest.size()) break;
            add_mark(rest[word.size()]);
            rest.remove_prefix(word.size() + 1);
        }
    }

    void add_word(std::string_view word) {
        constexpr std::ptrdiff_t most_dots = 64;
        extra_dots_ += std::max<std::ptrdiff_t>(std::ranges::count(word, '.') - 1, 0);
        if (extra_dots_ > most_dots) throw InputError("has too many dots; a key has none, and a layout goes in quotes");
        const bool is_value = open_lists_ > 0 || kept_.ends_with('=');
        kept_ += is_value && needs_quotes(trim(word)) ? fmt::format("\"{}\"", trim(word)) : word;
    }

    void add_mark(char mark) {
        if (mark == '[') ++open_lists_;
        if (mark == ']' && open_lists_ > 0) --open_lists_;
        kept_ += mark;
    }

    void open_quotes(std::string_view& line) {
        quote_ = line.front();
        quote_marks_ = line.starts_with(std::string(3, quote_)) ? 3 : 1;
        kept_.append(quote_marks_, '"');
        line.remove_prefix(quote_marks_);
    }

    /// One character of a text in quotes, which is passed on in double ones and in ASCII.
    void add_quoted(std::string_view& line) {
        const std::size_t marks = std::min(line.find_first_not_of(quote_), line.size());
        if (quote_marks_ == 1 ? marks > 0 : marks == 3) {
            kept_.append(quote_marks_, '"');
            line.remove_prefix(std::exchange(quote_marks_, 0));
        } else if (quote_ == '"' && line.front() == '\\') {
            const std::string_view escape = line.substr(0, 2);
            if (static_cast<unsigned char>(escape.back()) > 0x7f) throw InputError("has a stray backslash");
            kept_ += escape;
            line.remove_prefix(escape.size());
        } else {
            const auto* next = line.begin();
            const std::uint32_t symbol = boost::locale::utf::utf_traits<char>::decode(next, line.end());
            const bool escaped = symbol > 0x7f || symbol == '"' || symbol == '\\';
            kept_ += escaped ? fmt::format("\\U{:08X}", symbol) : std::string(1, line.front());
            line = {next, line.end()};
        }
    }

    std::string kept_;
    char quote_ = 0;
    std::size_t quote_marks_ = 0;  ///< 1 or 3 inside quotes, and 0 outside.
    int open_lists_ = 0;
    std::ptrdiff_t extra_dots_ = 0;
    bool starts_line_ = true;
};

}  // namespace

std::string screened_toml(std::string_view text, std::string_view name) {
    TomlScreen screen;
    int number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        try {
            screen.add_line(line);
        } catch (const InputError& error) {
            const std::string shown = is_utf8(line) ? excerpt(trim(line)) + ": " : "";
            throw InputError(fmt::format("{}:{}: {}{}", name, number, shown, error.what()));
        }
    }
    return screen.text();
}

}  // namespace ringmarch::detail
