#pragma once

/// Lists of millions of numbers inside JSON, each kept as one node that holds its text. As a tree they would take
/// several times the memory, and freeing a tree allocates, which ends the process once memory has run out.

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "system/basics.hpp"

namespace ringmarch::detail {

using Json = nlohmann::ordered_json;

template <class Item, class Convert>
Json list_of(const std::vector<Item>& items, const Convert& convert) {
    Json list = Json::array();
    for (const Item& item : items) list.push_back(convert(item));
    return list;
}

/// For JSON that holds a path or the name of a device, which need not be UTF-8.
inline std::string dump_leniently(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json(nullptr);
}

class LongList {
  public:
    /// `item` is JSON text.
    void add_text(std::string_view item) {
        if (!text_.empty()) text_.push_back(',');
        text_.insert(text_.end(), item.begin(), item.end());
    }

    void add(std::uint64_t count);

    /// As a string, since JSON readers would round a number past 64 bits.
    void add_digits(std::string_view digits) {
        add_text("\"");
        text_.insert(text_.end(), digits.begin(), digits.end());
        text_.push_back('"');
    }

    [[nodiscard]] Json node() && { return Json::binary(std::move(text_)); }

  private:
    std::vector<std::uint8_t> text_;  ///< Without the brackets.
};

/// Visits the text of each item of a list of numbers. Throws if the node is no `LongList`.
void for_each_item(const Json& list, const std::function<void(std::string_view)>& visit);

/// `json.dump()`, with the long lists as ordinary ones.
std::string dump_with_lists(const Json& json);

/// `Json::parse`, with each list under one of these keys as a long one. Throws if such a list is not flat.
Json parse_with_lists(std::string_view text, std::initializer_list<std::string_view> keys);

}  // namespace ringmarch::detail
