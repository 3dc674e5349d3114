#include "text/delimited.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace ringmarch::detail {

void DelimitedRows::skip_spaces() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(separator_ == '\t' ? " " : " \t"), rest_.size()));
}

std::string_view DelimitedRows::take_cell() {
    skip_spaces();
    std::string* quoted = rest_.starts_with('"') ? &unquoted_.emplace_back() : nullptr;
    while (quoted != nullptr && rest_.starts_with('"')) {
        const std::size_t close = rest_.find('"', 1);
        has_open_quote_ = close == std::string_view::npos;
        *quoted += rest_.substr(1, close - 1);
        rest_.remove_prefix(has_open_quote_ ? rest_.size() : close + 1);
        if (rest_.starts_with('"')) *quoted += '"';
    }
    const auto ends_cell = [&](char one) {
        return one == separator_ || one == '\n' || (separator_ == ' ' && one == '\t');
    };
    const std::string_view bare(rest_.begin(), std::ranges::find_if(rest_, ends_cell));
    rest_.remove_prefix(bare.size());
    skip_spaces();
    return trim(quoted != nullptr ? quoted->append(bare) : bare);
}

bool DelimitedRows::next() {
    if (rest_.empty()) return false;
    const std::string_view start = rest_;
    unquoted_.clear();
    cells_.assign(1, take_cell());
    while (!rest_.empty() && rest_.front() != '\n') {
        if (separator_ != ' ') rest_.remove_prefix(1);
        cells_.push_back(take_cell());
    }
    text_ = start.substr(0, start.size() - rest_.size());
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
    line_ = next_line_;
    next_line_ += 1 + std::ranges::count(text_, '\n');
    return true;
}

}  // namespace ringmarch::detail
