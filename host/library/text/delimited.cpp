#include "text/delimited.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace ringmarch::detail {

void DelimitedRows::skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

std::string DelimitedRows::take_quoted() {
    std::string text;
    while (rest_.starts_with('"') && !has_open_quote_) {
        const std::size_t close = rest_.find('"', 1);
        has_open_quote_ = close == std::string_view::npos;
        text += rest_.substr(1, close - 1);
        rest_.remove_prefix(has_open_quote_ ? rest_.size() : close + 1);
        if (rest_.starts_with('"')) text += '"';
    }
    next_line_ += std::ranges::count(text, '\n');
    return text;
}

bool DelimitedRows::next() {
    if (rest_.empty()) return false;
    cells_.clear();
    line_ = next_line_++;
    skip_spaces();
    begins_with_quote_ = rest_.starts_with('"');
    for (bool goes_on = true; goes_on;) {
        skip_spaces();
        std::string cell = take_quoted();
        const auto* end = std::ranges::find_if(rest_, [&](char one) { return one == separator_ || one == '\n'; });
        cells_.emplace_back(trim(cell.append(rest_.begin(), end)));
        goes_on = end != rest_.end() && *end == separator_;
        rest_ = {end == rest_.end() ? end : end + 1, rest_.end()};
    }
    return true;
}

}  // namespace ringmarch::detail
