#include "text/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "system/basics.hpp"

namespace ringmarch::detail {
namespace {

std::string_view items_text(const Json& list) {
    const std::vector<std::uint8_t>& bytes = list.get_binary();
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void append_json(std::string& text, const Json& json) {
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

}  // namespace

void LongList::add(std::uint64_t count) {
    const fmt::format_int digits(count);
    add_text({digits.data(), digits.size()});
}

void for_each_item(const Json& list, const std::function<void(std::string_view)>& visit) {
    for (std::string_view rest = items_text(list); !rest.empty();) {
        const std::string_view item = rest.substr(0, rest.find(','));
        visit(item);
        rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    }
}

std::string dump_with_lists(const Json& json) {
    std::string text;
    append_json(text, json);
    return text;
}

Json parse_with_lists(std::string_view text, std::initializer_list<std::string_view> keys) {
    using Event = Json::parse_event_t;
    bool follows_key = false;
    bool is_inside = false;
    LongList list;
    // What this returns false for stays out of the tree.
    return Json::parse(text, [&](int /*depth*/, Event event, Json& parsed) {
        if (!is_inside) {
            is_inside = follows_key && event == Event::array_start;
            follows_key = event == Event::key && std::ranges::count(keys, parsed.get_ref<const std::string&>()) > 0;
            return true;
        }
        if (event == Event::array_end) {
            parsed = std::exchange(list, {}).node();
            is_inside = false;
            return true;
        }
        if (event == Event::value && parsed.is_number_unsigned()) {
            list.add(parsed.get<std::uint64_t>());
        } else if (event == Event::value && parsed.is_string() &&
                   parsed.get_ref<const std::string&>().find_first_of("\",") == std::string::npos) {
            list.add_digits(parsed.get_ref<const std::string&>());
        } else {
            throw std::runtime_error("a list holds what is not a whole number");
        }
        return false;
    });
}

}  // namespace ringmarch::detail
