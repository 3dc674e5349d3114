#pragma once

/// JSON, as the library reads and writes it.

#include <fmt/format.h>

#include <initializer_list>
#include <nlohmann/json.hpp>
#include <stdexcept>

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

// Lists of millions of numbers inside JSON, each kept as one node that holds its text. As a tree they would take
// several times the memory, and freeing a tree allocates, which ends the process once memory has run out.

class LongList {
  public:
    /// `item` is JSON text.
    void add_text(std::string_view item) {
        if (!text_.empty()) text_.push_back(',');
        text_.insert(text_.end(), item.begin(), item.end());
    }

    void add(std::uint64_t count) {
        const fmt::format_int digits(count);
        add_text({digits.data(), digits.size()});
    }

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

inline std::string_view items_text(const Json& list) {
    const std::vector<std::uint8_t>& bytes = list.get_binary();
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline void append_json(std::string& text, const Json& json) {
    if (json.is_binary()) {
        text.append("[").append(items_text(json)).append("]");
    } else if (json.is_structured()) {
        text += json.is_object() ? '{' : '[';
        for (auto item = json.begin(); item != json.end(); ++item) {
            if (item != json.begin()) text += ',';
            if (json.is_object()) text.append(Json(item.key()).dump()).append(":");
            append_json(text, *item);
        }
        text += json.is_object() ? '}' : ']';
    } else {
        text += json.dump();
    }
}

/// Visits the text of each item of a list of numbers. Throws if the node is no `LongList`.
inline void for_each_item(const Json& list, const std::function<void(std::string_view)>& visit) {
    for (std::string_view rest = items_text(list); !rest.empty();) {
        const std::string_view item = rest.substr(0, rest.find(','));
        visit(item);
        rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    }
}

/// `json.dump()`, with the long lists as ordinary ones.
inline std::string dump_with_lists(const Json& json) {
    std::string text;
    append_json(text, json);
    return text;
}

/// `Json::parse`, with each list under one of these keys as a long one. Throws if such a list is not flat.
inline Json parse_with_lists(std::string_view text, std::initializer_list<std::string_view> keys) {
    using Parsed = Json::parse_event_t;
    bool follows_key = false;
    bool is_inside = false;
    LongList list;
    // What this returns false for stays out of the tree.
    return Json::parse(text, [&](int /*depth*/, Parsed event, Json& parsed) {
        if (!is_inside) {
            is_inside = follows_key && event == Parsed::array_start;
            follows_key = event == Parsed::key && std::ranges::count(keys, parsed.get_ref<const std::string&>()) > 0;
            return true;
        }
        if (event == Parsed::array_end) {
            parsed = std::exchange(list, {}).node();
            is_inside = false;
            return true;
        }
        if (event == Parsed::value && parsed.is_number_unsigned()) {
            list.add(parsed.get<std::uint64_t>());
        } else if (event == Parsed::value && parsed.is_string() &&
                   parsed.get_ref<const std::string&>().find_first_of("\",") == std::string::npos) {
            list.add_digits(parsed.get_ref<const std::string&>());
        } else {
            throw std::runtime_error("a list holds what is not a whole number");
        }
        return false;
    });
}

}  // namespace ringmarch::detail
